/** What a client and a worker post to each other. Paths inside the worker are POSIX. */

export type ServerName = "lsp" | "dap";

/** A folder of the real file system, and where the worker sees it. */
export interface Mount {
  host: string;
  guest: string;
}

/**
 * One LSP or DAP message. A worker queues those that come before it is ready.
 * Once `disconnect` has been answered, the next DAP message begins a new session.
 */
export interface Message {
  kind: "message";
  message: object;
}

/** The first thing that a client posts. Only Node has `mounts`. */
export interface Start {
  kind: "start";
  server: ServerName;
  mounts?: Mount[];
}

/** Texts to write to the worker's file system, by path. A null deletes the file. */
export interface Files {
  kind: "files";
  files: Record<string, string | null>;
}

export type ToWorker = Start | Message | Files;

export type FromWorker =
  | Message
  /** Bytes of the download. */
  | { kind: "progress"; loaded: number; total: number }
  | { kind: "ready" }
  | { kind: "log"; text: string }
  /** Python has died or could not start. Nothing follows: end this worker and start another. */
  | { kind: "crashed"; message: string };
