/** The `pentaglot` program as the settings choose it. */
import * as vscode from "vscode";
import { Pyodide } from "../pyodide/pyodide";
import { type Command, findPython, launcherCommand, PythonNotFound, resolveSetting } from "./python";

/** A Python that was found. */
export interface Python {
  /** The command line of `pentaglot` with these arguments. */
  command(args: string[]): Command;
}

/** Chooses what runs Pentaglot. It looks for Python once, and again after `invalidate`. */
export class Toolchain {
  private chosen: Promise<Python | Pyodide> | undefined;
  /** Why the last search found no Python. */
  failure: string | undefined;

  constructor(
    readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Undefined when the settings ask for a Python that is not there, which the user has then been told. */
  async runtime(): Promise<Python | Pyodide | undefined> {
    try {
      return await (this.chosen ??= this.choose());
    } catch (error) {
      this.invalidate();
      if (!(error instanceof PythonNotFound)) throw error;
      this.failure = error.message;
      void this.report(error.message);
      return undefined;
    }
  }

  invalidate(): void {
    this.chosen = undefined;
  }

  private async choose(): Promise<Python | Pyodide> {
    const settings = vscode.workspace.getConfiguration("pentaglot");
    if (settings.get("server") === "pyodide") return this.pyodide("Set in pentaglot.server.");
    const kind = settings.get("server") === "installed" ? "installed" : "bundled";
    const setting = settings.get("python", "");
    const folder = vscode.workspace.isTrusted
      ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath
      : undefined;
    try {
      const python = await findPython({ setting, kind, folder, neutralFolder: this.extensionPath });
      this.log.info(`Using the ${kind} server with ${python}`);
      return { command: (args) => launcherCommand(python, this.extensionPath, kind, args) };
    } catch (error) {
      const isAskedFor = kind === "installed" || resolveSetting(setting, folder) !== undefined;
      if (isAskedFor || !(error instanceof PythonNotFound)) throw error;
      this.log.info(`Tried: ${error.tried.join(", ")}.`);
      return this.pyodide("No Python 3.11+ found.");
    }
  }

  private pyodide(reason: string): Pyodide {
    this.log.info(`Using Pyodide. ${reason}`);
    return new Pyodide(this.extensionPath, this.log, reason);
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
