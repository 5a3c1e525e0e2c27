import type * as Monaco from "monaco-editor";
import type { Breakpoint } from "./work/breakpoints.ts";

/** The page as running and debugging see it. */
export interface App {
  monaco: typeof Monaco;
  editor: Monaco.editor.IStandaloneCodeEditor;
  files: Files;
  /** Empty elements: one in the toolbar, and one beside the editor, or below it on a narrow screen. */
  slots: { toolbar: HTMLElement; panel: HTMLElement };
  /** A request waits until the language server is up. */
  lsp: { request<Result>(method: string, params: unknown): Promise<Result> };
  /** Settles at the first diagnostics. Until then, work that can wait should. */
  checked: Promise<unknown>;
  /** Starts a worker that speaks the runtime's protocol, and posts its `start` message. */
  startWorker(server: "lsp" | "dap"): Worker;
  notify(message: string): void;
  /** Handles a command of the server's lenses and code actions. The first argument is the program's URI. */
  onCommand(command: RunCommand, handler: (uri: string, launch?: Record<string, unknown>) => unknown): void;
}

export type RunCommand = "pentaglot.run" | "pentaglot.debug" | "pentaglot.debugTrial" | "pentaglot.explore";

/** The files of the open program. A path is `/work/NAME`, and its URI is `model(path).uri`. */
export interface Files {
  /** The file in the editor. A library page is no file: while one shows, this is the file before it. */
  readonly active: string;
  /** The file that Run starts: the active one if it is a program, else the first program. */
  readonly main: string;
  /** The main file's language. */
  readonly language: string;
  /** The chosen dialect, or undefined for the automatic one. */
  readonly dialect: string | undefined;
  /** Each file's text, by path. */
  texts(): Record<string, string>;
  model(path: string): Monaco.editor.ITextModel | undefined;
  /** Shows a file, and a line of it, counted from 1. */
  open(path: string, line?: number): void;
  /** Replaces the breakpoints of a file, which are saved with it. */
  setBreakpoints(model: Monaco.editor.ITextModel, breakpoints: Breakpoint[]): void;
  onChange(listener: (change: Change) => void): void;
}

/** `files`: one was added, renamed or deleted. `program`: another program replaced them all. */
export type Change = "text" | "active" | "dialect" | "files" | "program";
