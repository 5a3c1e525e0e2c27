/** A server on Pyodide, in a thread of the extension host. Knows nothing of VS Code. */
import { EventEmitter } from "node:events";
import { Worker } from "node:worker_threads";
import type { FromWorker, Mount, ServerName, ToWorker } from "../../../runtime/src/protocol";
import { type PathMap, POSIX, respell, WINDOWS } from "./paths";

/** With Node's usual stack, a deeply nested expression ends Pyodide. */
const STACK_MB = 64;

interface Events {
  message: [message: object];
  log: [text: string];
  /** Fires once, and not after `dispose`. */
  crash: [reason: string];
}

/** Takes and gives protocol messages with the editor's paths. */
export class ServerWorker extends EventEmitter<Events> {
  private readonly thread: Worker;
  private hasEnded = false;

  constructor(
    script: string,
    server: ServerName,
    mounts: Mount[],
    private readonly paths: PathMap = process.platform === "win32" ? WINDOWS : POSIX,
  ) {
    super();
    this.thread = new Worker(script, { resourceLimits: { stackSizeMb: STACK_MB } })
      .on("message", (posted: FromWorker) => this.receive(posted))
      .on("error", (error) => this.crash(String(error)))
      .on("exit", (code) => this.crash(`The worker ended with code ${code}.`));
    this.post({ kind: "start", server, mounts });
  }

  send(message: object): void {
    this.post({ kind: "message", message: respell(message, this.paths.toGuest) });
  }

  dispose(): void {
    this.hasEnded = true;
    void this.thread.terminate();
  }

  private post(posted: ToWorker): void {
    this.thread.postMessage(posted);
  }

  private receive(posted: FromWorker): void {
    if (this.hasEnded) return;
    if (posted.kind === "message") this.emit("message", respell(posted.message, this.paths.toHost));
    else if (posted.kind === "log") this.emit("log", posted.text);
    else if (posted.kind === "crashed") this.crash(posted.message);
  }

  private crash(reason: string): void {
    if (this.hasEnded) return;
    this.dispose();
    this.emit("crash", reason);
  }
}
