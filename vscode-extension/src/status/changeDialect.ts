/** The Change Dialect command, which writes the choice where it takes effect. */
import * as vscode from "vscode";
import manifest from "../../package.json";
import type { Dialect, LanguageServer } from "../lsp/languageServer";
import { findDialect } from "./settingsFile";

const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
const SETTINGS: Record<string, { type: string; enum?: string[]; enumDescriptions?: string[] }> =
  manifest.contributes.configuration.properties;

export async function changeDialect(server: LanguageServer, program: vscode.TextDocument): Promise<void> {
  const found = await server.dialect(program.uri);
  if (!found?.dialect) {
    void vscode.window.showInformationMessage(`${found?.title ?? "This language"} has only one dialect.`);
    return;
  }
  const name = `pentaglot.dialects.${found.language}`;
  const file = await decidingFile(found);
  const target = settingTarget(name, program.uri);
  const place = file
    ? vscode.workspace.asRelativePath(file.uri)
    : `${target === Global ? "your user" : "the workspace's"} settings`;
  const setting = SETTINGS[name];
  const choice = await vscode.window.showQuickPick(
    [...found.dialects, "auto"].map((label) => ({
      label,
      description: label === found.dialect ? "in use" : undefined,
      detail: setting?.enumDescriptions?.[setting.enum?.indexOf(label) ?? -1],
    })),
    { placeHolder: `The dialect of ${found.title} files, to be saved in ${place}` },
  );
  if (!choice) return;
  if (file) await editSettingsFile(file, found.language, choice.label);
  else await vscode.workspace.getConfiguration(undefined, program.uri).update(name, choice.label, target);
}

/** The pentaglot.toml that names the language's dialect, even as `auto`. */
async function decidingFile({
  settingsFile,
  source,
  language,
}: Dialect): Promise<vscode.TextDocument | undefined> {
  if (settingsFile === undefined) return undefined;
  const file = await vscode.workspace.openTextDocument(vscode.Uri.parse(settingsFile));
  return source === "settingsFile" || findDialect(file.getText(), language) ? file : undefined;
}

/** The narrowest settings that apply to the file, since those win. */
function settingTarget(name: string, uri: vscode.Uri): vscode.ConfigurationTarget {
  if (vscode.workspace.getWorkspaceFolder(uri)) return WorkspaceFolder;
  const values = vscode.workspace.getConfiguration(undefined, uri).inspect(name);
  return values?.workspaceValue === undefined ? Global : Workspace;
}

async function editSettingsFile(
  document: vscode.TextDocument,
  language: string,
  dialect: string,
): Promise<void> {
  const hadEdits = document.isDirty;
  const found = findDialect(document.getText(), language);
  if (found) {
    const edit = new vscode.WorkspaceEdit();
    const range = new vscode.Range(document.positionAt(found.start), document.positionAt(found.end));
    edit.replace(document.uri, range, dialect);
    // Saving the user's own edits is left to the user.
    if ((await vscode.workspace.applyEdit(edit)) && !hadEdits && (await document.save())) return;
  }
  await vscode.window.showTextDocument(document);
  void vscode.window.showInformationMessage(
    `The dialect changes once this file is saved with ${language} = "${dialect}" under [dialects].`,
  );
}
