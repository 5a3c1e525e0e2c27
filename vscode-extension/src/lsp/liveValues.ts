/** The switch for the trial run's values at the ends of lines. */
import * as vscode from "vscode";

/** Changes the setting where it is set now, so that the change has an effect. */
export async function toggleLiveValues(): Promise<void> {
  const settings = vscode.workspace.getConfiguration(
    "pentaglot",
    vscode.window.activeTextEditor?.document.uri,
  );
  const set = settings.inspect<boolean>("liveValues");
  const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
  const outer = set?.workspaceValue === undefined ? Global : Workspace;
  const target = set?.workspaceFolderValue === undefined ? outer : WorkspaceFolder;
  await settings.update("liveValues", !settings.get<boolean>("liveValues"), target);
}
