/** The `pentaglot` program as the settings choose it. */
import * as vscode from "vscode";
import { type Command, type ServerKind, findPython, launcherCommand, PythonNotFound } from "./python";

/** Makes `pentaglot` command lines. It looks for Python once, and again after `invalidate`. */
export class Toolchain {
  private python: Promise<string> | undefined;
  /** Why the last search found no Python. */
  failure: string | undefined;

  constructor(
    readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Undefined when there is no Python, which the user has then been told. */
  async command(args: string[]): Promise<Command | undefined> {
    const settings = vscode.workspace.getConfiguration("pentaglot");
    const kind: ServerKind = settings.get("server") === "installed" ? "installed" : "bundled";
    this.python ??= this.find(settings.get("python", ""), kind);
    try {
      return launcherCommand(await this.python, this.extensionPath, kind, args);
    } catch (error) {
      this.invalidate();
      if (!(error instanceof PythonNotFound)) throw error;
      this.failure = error.message;
      void this.report(error.message);
      return undefined;
    }
  }

  invalidate(): void {
    this.python = undefined;
  }

  private async find(setting: string, kind: ServerKind): Promise<string> {
    const folder = vscode.workspace.isTrusted
      ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath
      : undefined;
    const python = await findPython({ setting, kind, folder, neutralFolder: this.extensionPath });
    this.log.info(`Using the ${kind} server with ${python}`);
    return python;
  }

  private async report(message: string): Promise<void> {
    this.log.error(message);
    const choice = await vscode.window.showErrorMessage(message, "Open Settings", "Try Again");
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "pentaglot.python");
    } else if (choice === "Try Again") {
      await vscode.commands.executeCommand("pentaglot.restartServer");
    }
  }
}
