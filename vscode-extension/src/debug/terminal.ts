/** The pseudoterminal in which a debugged program prints and reads. */
import * as vscode from "vscode";
import { type Input, LineDiscipline } from "./lineDiscipline";

const INTERRUPT = "\x03";
const DIM = 2;
const RED = 31;
/** Lets Backspace go up into the previous row of a line that has wrapped. */
const REVERSE_WRAPAROUND = "\x1b[?45h";

/** A debug session's terminal: it shows the program's output and takes its input. It outlives the session. */
export class DebugTerminal implements vscode.Pseudoterminal {
  private readonly writing = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.writing.event;
  private readonly terminal: vscode.Terminal;
  private readonly input = new LineDiscipline(
    (text) => this.write(text),
    (input) => this.send(input),
  );
  /** VS Code drops what is written before it calls `open`. */
  private buffered: string[] | undefined = [REVERSE_WRAPAROUND];
  private isMidLine = false;
  private hasEnded = false;
  private isClosed = false;

  /** A machine with a keyboard of its own takes each key at once, and never asks. */
  constructor(
    private readonly session: vscode.DebugSession,
    private readonly hasKeyboard: boolean,
  ) {
    const iconPath = new vscode.ThemeIcon(session.configuration.noDebug ? "play" : "debug-alt");
    this.terminal = vscode.window.createTerminal({
      name: session.name,
      pty: this,
      iconPath,
      isTransient: true,
    });
  }

  open(): void {
    this.writing.fire(this.buffered?.join("") ?? "");
    this.buffered = undefined;
  }

  close(): void {
    this.isClosed = true;
    this.stop();
  }

  handleInput(data: string): void {
    if (this.hasEnded) {
      if (data === "\r") this.dispose();
    } else if (data.includes(INTERRUPT)) this.stop();
    else if (!this.hasKeyboard) this.input.type(data);
    else if (!data.startsWith("\x1b")) this.send({ text: data.replace(/\r\n?/g, "\n") });
  }

  show({ preserveFocus = false } = {}): void {
    if (!this.isClosed) this.terminal.show(preserveFocus);
  }

  print(text: string, category = "stdout"): void {
    this.write(category === "stdout" ? text : styled(text, category === "stderr" ? RED : DIM));
    this.isMidLine = !text.endsWith("\n");
  }

  read(singleKey: boolean): void {
    this.input.read(singleKey);
  }

  restart(): void {
    this.input.reset();
    this.notice("Restarted.");
  }

  end(exitCode: number | undefined): void {
    this.hasEnded = true;
    const ending = exitCode === undefined ? "Stopped" : `Finished with exit code ${exitCode}`;
    this.notice(`${ending}. Press Enter to close.`);
  }

  dispose(): void {
    this.isClosed = true;
    this.terminal.dispose();
  }

  private stop(): void {
    if (!this.hasEnded) void vscode.debug.stopDebugging(this.session);
  }

  private notice(text: string): void {
    this.print(`${this.isMidLine ? "\n" : ""}\n${text}\n`, "console");
  }

  private send(input: Input): void {
    this.session.customRequest("pentaglot/input", input).then(undefined, (error: unknown) => {
      if (!this.hasEnded && error instanceof Error) this.notice(error.message);
    });
  }

  private write(text: string): void {
    const data = text.replaceAll("\n", "\r\n");
    this.isMidLine = !text.endsWith("\n");
    if (this.buffered) this.buffered.push(data);
    else this.writing.fire(data);
  }
}

function styled(text: string, style: number): string {
  return `\x1b[${style}m${text}\x1b[0m`;
}
