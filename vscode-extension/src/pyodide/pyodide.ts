/** The bundled Pyodide, which stands in for a Python. */
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { ServerName } from "../../../runtime/src/protocol";
import { isProgram } from "../programs";
import { mountsFor } from "./mounts";
import { ServerWorker } from "./worker";

/** Starts servers that can read the editor's folders and files. */
export class Pyodide {
  /** What the latest language server was given. */
  private mounted = new Set<string>();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
    /** Why no Python is used. */
    readonly reason: string,
  ) {}

  start(server: ServerName, moreFiles: string[] = []): ServerWorker {
    const mounts = mountsFor([...editorFiles(), ...moreFiles]);
    if (server === "lsp") this.mounted = new Set(mounts.map(({ guest }) => guest));
    const script = path.join(this.extensionPath, "dist", "runtime", "node-worker.js");
    return new ServerWorker(script, server, mounts)
      .on("log", (text) => this.log.info(text))
      .on("crash", (reason) => this.log.error(`Pyodide crashed. ${reason}`));
  }

  /** Whether a folder or a file has been opened where the language server cannot read, as on another drive. */
  get needsRestart(): boolean {
    return this.mounted.size > 0 && mountsFor(editorFiles()).some(({ guest }) => !this.mounted.has(guest));
  }
}

function editorFiles(): string[] {
  const { workspaceFolders = [], textDocuments } = vscode.workspace;
  const opened = [...workspaceFolders, ...textDocuments.filter(isProgram)];
  return [homedir(), ...opened.flatMap(({ uri }) => (uri.scheme === "file" ? [uri.fsPath] : []))];
}
