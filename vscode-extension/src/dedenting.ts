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
    const line = position.line - Number(typed === "\n");
    const { text } = document.lineAt(line);
    const indent = indentOf(text);
    const keyword = this.blocks.keyword.exec(text);
    const { moved } = this;
    const isSameWord = moved?.document === document && moved.line === line && text.startsWith(moved.text);
    if (!isSameWord || typed === "\n" || text !== moved.text) this.moved = undefined;
    if (!keyword) return isSameWord ? [reindent(line, indent, moved.from)] : [];
    // VS Code drops an answer if the next key comes first, so the key after the keyword asks again.
    if (typed !== "\n" && position.character > keyword[0].length + 1) return [];

    const above = Array.from({ length: line }, (_, number) => document.lineAt(number).text);
    const wanted = this.blocks.indentation(above, text);
    if (wanted === undefined || wanted === indent) return [];
    if (typed !== "\n") {
      if (text === keyword[0]) this.moved = { document, line, text: wanted + text.trimStart(), from: indent };
      return [reindent(line, indent, wanted)];
    }
    const next = indentOf(document.lineAt(position.line).text);
    return [
      reindent(line, indent, wanted),
      reindent(position.line, next, wanted + next.slice(indent.length)),
    ];
  }
}

function reindent(line: number, from: string, to: string): vscode.TextEdit {
  return vscode.TextEdit.replace(new vscode.Range(line, 0, line, from.length), to);
}
