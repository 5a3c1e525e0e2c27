/** The New File and Open Example commands, which both start from the bundled examples. */
import { existsSync } from "node:fs";
import { cp, readdir, readFile } from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import { LANGUAGES } from "../programs";

type Language = (typeof LANGUAGES)[number];

export function registerExamples(context: vscode.ExtensionContext): vscode.Disposable {
  const originals = context.asAbsolutePath(path.join("dist", "examples"));
  const copies = path.join(context.globalStorageUri.fsPath, "examples");
  return vscode.Disposable.from(
    vscode.commands.registerCommand("pentaglot.openExample", (where) =>
      openExample(originals, copies, column(where)),
    ),
    ...LANGUAGES.map((language) =>
      vscode.commands.registerCommand(`pentaglot.newFile.${language.id}`, (where) =>
        newFile(originals, language, column(where)),
      ),
    ),
  );
}

/** The walkthrough passes "beside", to stay in sight. VS Code's own `toSide` links do not always see to that. */
function column(where: unknown): vscode.ViewColumn {
  return where === "beside" ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
}

async function newFile(
  originals: string,
  { id, extensions }: Language,
  viewColumn: vscode.ViewColumn,
): Promise<void> {
  const content = await readFile(path.join(originals, id, `hello${extensions[0] ?? ""}`), "utf8");
  const document = await vscode.workspace.openTextDocument({ language: id, content });
  await vscode.window.showTextDocument(document, viewColumn);
}

/** The copy is a file among its neighbours, so that its includes are found. It keeps the user's edits. */
async function openExample(originals: string, copies: string, viewColumn: vscode.ViewColumn): Promise<void> {
  const items = await Promise.all(LANGUAGES.map((language) => listExamples(originals, language)));
  const options = { placeHolder: "Open a copy of an example", matchOnDescription: true, matchOnDetail: true };
  const choice = await vscode.window.showQuickPick(items.flat(), options);
  if (!choice) return;
  const original = path.join(originals, choice.folder, choice.label);
  const copy = path.join(copies, choice.folder, choice.label);
  const isEdited = existsSync(copy) && !(await readFile(copy)).equals(await readFile(original));
  await cp(path.dirname(original), path.dirname(copy), { recursive: true, force: false });
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(copy), {
    viewColumn,
    preview: false,
  });
  if (isEdited) void offerOriginal(document, original);
}

/** The original comes back as an edit, which can be undone. */
async function offerOriginal(document: vscode.TextDocument, original: string): Promise<void> {
  const message = `Your copy of ${path.basename(original)} differs from the original.`;
  if (!(await vscode.window.showInformationMessage(message, "Restore Original"))) return;
  const text = await readFile(original, "utf8");
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), text);
  await vscode.workspace.applyEdit(edit);
}

async function listExamples(originals: string, { id, aliases, extensions }: Language) {
  const folder = path.join(originals, id);
  const programs = (await readdir(folder)).filter((name) => path.extname(name) === extensions[0]);
  return Promise.all(
    programs.sort().map(async (label) => {
      // Each example starts with a comment that says what it does.
      const detail = /^\S+ (.*?(?:\.(?= )|$))/m.exec(await readFile(path.join(folder, label), "utf8"))?.[1];
      return { label, description: aliases[0], detail, folder: id };
    }),
  );
}
