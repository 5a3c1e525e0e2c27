import * as vscode from "vscode";
import { BLOCKS, type Blocks, indentOf } from "./blocks";

const NAME_CHARACTERS = Array.from("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.");

/**
 * Moves `else` and `end` out as they are typed. A `decreaseIndentPattern` would also move `elsewhere`, and move
 * back an `else` that the user has put under an outer `if`; in Blizzard 4 both change the program.
 */
export function registerDedenting(): vscode.Disposable {
  return vscode.Disposable.from(
    ...Object.entries(BLOCKS).map(([language, blocks]) =>
      vscode.languages.registerOnTypeFormattingEditProvider(
        { language },
        new Dedenter(blocks),
        "\n",
        " ",
        ...NAME_CHARACTERS,
      ),
    ),
  );
}

class Dedenter implements vscode.OnTypeFormattingEditProvider {
  /** The last move, until it is known whether the keyword was only the start of a name. */
  private moved: { document: vscode.TextDocument; line: number; text: string; from: string } | undefined;

  constructor(private readonly blocks: Blocks) {}

  provideOnTypeFormattingEdits(
    document: vscode.TextDocument,
    position: vscode.Position,
    typed: string,
  ): vscode.TextEdit[] {
    const isEnter = typed === "\n";
    const line = position.line - Number(isEnter);
    const indent = indentOf(document.lineAt(line).text);
    const wanted = this.indentation(document, line, isEnter ? 0 : position.character);
    if (wanted === undefined || wanted === indent) return [];
    const edits = [reindent(line, indent, wanted)];
    if (isEnter) {
      const next = indentOf(document.lineAt(position.line).text);
      edits.push(reindent(position.line, next, wanted + next.slice(indent.length)));
    }
    return edits;
  }

  /** VS Code drops an answer if the next key comes first, so later keys and Enter must give it again. */
  private indentation(document: vscode.TextDocument, line: number, column: number): string | undefined {
    const { text } = document.lineAt(line);
    const keyword = this.blocks.keyword.exec(text)?.[0];
    const { moved } = this;
    const isMoved = moved?.document === document && moved.line === line && text.startsWith(moved.text);
    if (isMoved && keyword === undefined) return moved.from;
    if (isMoved && text === keyword) return undefined;
    this.moved = undefined;
    if (keyword === undefined || column > keyword.length + 1) return undefined;

    const above = Array.from({ length: line }, (_, number) => document.lineAt(number).text);
    const wanted = this.blocks.indentation(above, text);
    const from = indentOf(text);
    if (wanted !== undefined && wanted !== from && text === keyword) {
      this.moved = { document, line, text: wanted + text.trimStart(), from };
    }
    return wanted;
  }
}

function reindent(line: number, from: string, to: string): vscode.TextEdit {
  return vscode.TextEdit.replace(new vscode.Range(line, 0, line, from.length), to);
}
