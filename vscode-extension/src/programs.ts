/** What running, debugging and the listing need to know about a document. */
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import manifest from "../package.json";

export const LANGUAGES = manifest.contributes.languages;

export const DOCUMENT_SELECTOR = LANGUAGES.flatMap(({ id }) =>
  ["file", "untitled"].map((scheme) => ({ language: id, scheme })),
);

export function isProgram(document: vscode.TextDocument): boolean {
  return vscode.languages.match(DOCUMENT_SELECTOR, document) > 0;
}

export function languageOfFile(file: string): string | undefined {
  const extension = path.extname(file).toLowerCase();
  return LANGUAGES.find(({ extensions }) => extensions.includes(extension))?.id;
}

/** A lens passes its document's URI as a string, a title button as a Uri, and the palette passes nothing. */
export type Target = string | vscode.Uri | undefined;

/** Undefined when the target is not one of our programs, which the user has then been told. */
export async function resolveProgram(target: Target): Promise<vscode.TextDocument | undefined> {
  const uri = typeof target === "string" ? vscode.Uri.parse(target) : target;
  const document = uri ? await vscode.workspace.openTextDocument(uri) : currentDocument();
  if (document && isProgram(document)) return document;
  const titles = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(
    LANGUAGES.flatMap((l) => l.aliases),
  );
  void vscode.window.showErrorMessage(`Open a ${titles} file first.`);
  return undefined;
}

/** When the focus is on a page such as the walkthrough, the program beside it is meant. */
function currentDocument(): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return (activeTextEditor ?? visibleTextEditors.find(({ document }) => isProgram(document)))?.document;
}

/** Puts the cursor there, in the editor that already shows the file if there is one. */
export async function revealLocation(
  uri: vscode.Uri,
  position: vscode.Position,
  { preserveFocus = false } = {},
): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
  const selection = new vscode.Range(position, position);
  await vscode.window.showTextDocument(uri, {
    selection,
    preserveFocus,
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
  });
}

export function unsavedText(document: vscode.TextDocument): string | undefined {
  return document.isDirty || document.isUntitled ? document.getText() : undefined;
}

/** By path, the text of the other edited files that a program might include. */
export function unsavedIncludes(program: vscode.Uri, language: string | undefined): Record<string, string> {
  const edited = vscode.workspace.textDocuments.filter(
    ({ uri, isDirty, languageId }) =>
      isDirty && uri.scheme === "file" && languageId === language && uri.toString() !== program.toString(),
  );
  return Object.fromEntries(edited.map((document) => [document.uri.fsPath, document.getText()]));
}

export function workingDirectory(uri: vscode.Uri): string {
  if (uri.scheme === "file") return path.dirname(uri.fsPath);
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
}

/** The editor's choice of dialect. It is only a fallback: a pentaglot.toml overrides it. */
export function defaultDialect(language: string): string | undefined {
  const dialect = vscode.workspace.getConfiguration("pentaglot.dialects").get<string>(language);
  return dialect === "auto" ? undefined : dialect;
}
