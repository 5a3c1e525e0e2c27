import { existsSync, rmSync } from "node:fs";
import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { defaultDialect, unsavedText, workingDirectory } from "./programs";
import { inTerminal } from "./python";
import type { Toolchain } from "./toolchain";

interface Run {
  program: string;
  /** Holds the unsaved text, for as long as the terminal is open. */
  textFile: string | undefined;
}

/** Runs programs, each in its own terminal. The terminal's process is ours, so no shell reads the arguments. */
export class Terminals implements vscode.Disposable {
  private readonly runs = new Map<vscode.Terminal, Run>();
  private readonly closing = vscode.window.onDidCloseTerminal((terminal) => this.end(terminal));

  constructor(private readonly toolchain: Toolchain) {}

  async run(document: vscode.TextDocument): Promise<void> {
    const name = path.basename(document.fileName);
    const dialect = defaultDialect(document.languageId);
    const text = unsavedText(document);
    const textFile = text === undefined ? undefined : await writeTemporary(text);
    const directory = workingDirectory(document.uri);
    const args = [
      ...["run", "--language", document.languageId],
      ...(dialect === undefined ? [] : ["--default-dialect", dialect]),
      ...(textFile === undefined ? [] : ["--text-file", textFile]),
      ...["--", name],
    ];
    const command = await this.toolchain.command(inTerminal(directory, args));
    if (!command) {
      removeTemporary(textFile);
      return;
    }
    const terminal = vscode.window.createTerminal({
      name,
      shellPath: command.executable,
      shellArgs: command.args,
      // This only makes the file names in messages clickable, and VS Code would substitute in it too.
      cwd: directory.includes("${") || !existsSync(directory) ? undefined : directory,
      iconPath: new vscode.ThemeIcon("play"),
      isTransient: true,
    });
    terminal.show();
    const program = document.uri.toString();
    for (const [earlier, run] of this.runs) {
      if (run.program === program) this.end(earlier);
    }
    this.runs.set(terminal, { program, textFile });
  }

  dispose(): void {
    this.closing.dispose();
    for (const terminal of this.runs.keys()) this.end(terminal);
  }

  private end(terminal: vscode.Terminal): void {
    const run = this.runs.get(terminal);
    if (!run) return;
    this.runs.delete(terminal);
    removeTemporary(run.textFile);
    terminal.dispose();
  }
}

async function writeTemporary(text: string): Promise<string> {
  const file = path.join(await mkdtemp(path.join(tmpdir(), "pentaglot-")), "unsaved");
  await writeFile(file, text);
  return file;
}

function removeTemporary(file: string | undefined): void {
  if (file !== undefined) rmSync(path.dirname(file), { recursive: true, force: true });
}
