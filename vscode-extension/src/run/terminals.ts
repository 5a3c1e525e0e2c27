/** The Run command: `pentaglot run` in a terminal, with no debugger. */
import { existsSync, rmSync } from "node:fs";
import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { defaultDialect, unsavedIncludes, unsavedText, workingDirectory } from "../programs";
import { terminalArguments } from "../toolchain/python";
import type { Python } from "../toolchain/toolchain";

interface Run {
  program: string;
  /** The folder that holds unsaved text, for as long as the terminal is open. */
  copies: string | undefined;
}

/** Runs programs, each in its own terminal. The terminal's process is ours, so no shell reads the arguments. */
export class RunTerminals implements vscode.Disposable {
  private readonly runs = new Map<vscode.Terminal, Run>();
  private readonly closing = vscode.window.onDidCloseTerminal((terminal) => this.end(terminal));

  async run(python: Python, document: vscode.TextDocument, { preserveFocus = false } = {}): Promise<void> {
    const name = path.basename(document.fileName);
    const dialect = defaultDialect(document.languageId);
    const { copies, args: unsaved } = await copyUnsaved(document);
    const directory = workingDirectory(document.uri);
    const args = [
      ...["run", "--language", document.languageId],
      ...(dialect === undefined ? [] : ["--default-dialect", dialect]),
      ...unsaved,
      ...["--", name],
    ];
    const command = python.command(terminalArguments(directory, args));
    const terminal = vscode.window.createTerminal({
      name,
      shellPath: command.executable,
      shellArgs: command.args,
      // This only makes the file names in messages clickable, and VS Code would substitute in it too.
      cwd: directory.includes("${") || !existsSync(directory) ? undefined : directory,
      iconPath: new vscode.ThemeIcon("play"),
      isTransient: true,
    });
    terminal.show(preserveFocus);
    const program = document.uri.toString();
    for (const [earlier, run] of this.runs) {
      if (run.program === program) this.end(earlier);
    }
    this.runs.set(terminal, { program, copies });
  }

  dispose(): void {
    this.closing.dispose();
    for (const terminal of this.runs.keys()) this.end(terminal);
  }

  private end(terminal: vscode.Terminal): void {
    const run = this.runs.get(terminal);
    if (!run) return;
    this.runs.delete(terminal);
    if (run.copies !== undefined) rmSync(run.copies, { recursive: true, force: true });
    terminal.dispose();
  }
}

/** Copies what is not saved, and gives the arguments that run the copies. */
async function copyUnsaved(document: vscode.TextDocument): Promise<{ copies?: string; args: string[] }> {
  const own = unsavedText(document);
  const texts = Object.entries(unsavedIncludes(document.uri, document.languageId)).map(([file, text]) => ({
    option: ["--unsaved", file],
    text,
  }));
  if (own !== undefined) texts.push({ option: ["--text-file"], text: own });
  if (!texts.length) return { args: [] };
  const copies = await mkdtemp(path.join(tmpdir(), "pentaglot-"));
  const args = texts.map(async ({ option, text }, number) => {
    const copy = path.join(copies, String(number));
    await writeFile(copy, text);
    return [...option, copy];
  });
  return { copies, args: (await Promise.all(args)).flat() };
}
