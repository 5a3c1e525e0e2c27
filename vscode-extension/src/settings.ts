/** The commands that switch a setting on and off. */
import * as vscode from "vscode";

/** Changes the setting where it is set now, so that the change has an effect. */
export async function toggleSetting(name: string): Promise<void> {
  const settings = vscode.workspace.getConfiguration(
    "pentaglot",
    vscode.window.activeTextEditor?.document.uri,
  );
  const set = settings.inspect<boolean>(name);
  const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
  const outer = set?.workspaceValue === undefined ? Global : Workspace;
  const target = set?.workspaceFolderValue === undefined ? outer : WorkspaceFolder;
  await settings.update(name, !settings.get<boolean>(name), target);
}
