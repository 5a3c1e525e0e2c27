/** On-type formatting: connects each language's dedenter to the editor. */
import * as vscode from "vscode";
import { BLOCK_RULES } from "./blocks";
import { Dedenter, type Reindent } from "./dedenter";

const PRINTABLE_ASCII = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));

/**
 * Moves `else` and `end` out as they are typed. A `decreaseIndentPattern` would also move `elsewhere`, and move
 * back an `else` that the user has put under an outer `if`; in Blizzard 4 both change the program.
 */
export function registerDedenting(): vscode.Disposable {
  return vscode.Disposable.from(
    ...Object.entries(BLOCK_RULES).flatMap(([language, blocks]) => {
      const dedenter = new Dedenter(blocks);
      const provider: vscode.OnTypeFormattingEditProvider = {
        provideOnTypeFormattingEdits: (document, cursor, key) =>
          dedenter.onType(document, cursor, key).map(textEdit),
      };
      return [
        vscode.workspace.onDidChangeTextDocument(({ document }) => dedenter.documentChanged(document)),
        vscode.languages.registerOnTypeFormattingEditProvider(
          { language },
          provider,
          "\n",
          ...PRINTABLE_ASCII,
        ),
      ];
    }),
  );
}

function textEdit({ line, from, to }: Reindent): vscode.TextEdit {
  return vscode.TextEdit.replace(new vscode.Range(line, 0, line, from.length), to);
}
