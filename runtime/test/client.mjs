// Clients of node-worker.js.

import { EventEmitter, once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";

export const BUILT = process.env.PENTAGLOT_RUNTIME ?? path.join(import.meta.dirname, "..", "dist");

class Client {
  posted = [];
  #events = new EventEmitter();
  #read = 0;

  constructor(start, stackSizeMb = 64) {
    this.worker = new Worker(path.resolve(BUILT, "node-worker.js"), { resourceLimits: { stackSizeMb } });
    this.worker.on("message", (posted) => {
      this.posted.push(posted);
      this.#events.emit("posted");
    });
    this.worker.postMessage({ kind: "start", ...start });
  }

  send(message) {
    this.worker.postMessage({ kind: "message", message });
  }

  write(files) {
    this.worker.postMessage({ kind: "files", files });
  }

  /** The messages up to the next that `matches`, which is the last. */
  async until(matches) {
    const seen = [];
    for (;;) {
      if (this.#read === this.posted.length) await once(this.#events, "posted");
      const { kind, message } = this.posted[this.#read++];
      if (kind === "crashed") throw new Error(`crashed: ${message}`);
      if (kind === "message" && seen.push(message) && matches(message)) return seen;
    }
  }

  async next(matches) {
    return (await this.until(matches)).at(-1);
  }
}

export class Editor extends Client {
  #id = 0;

  constructor(mounts) {
    super({ server: "lsp", mounts });
  }

  async initialize(options = {}) {
    const { capabilities } = await this.ask("initialize", { processId: null, capabilities: {}, ...options });
    this.notify("initialized", {});
    return capabilities;
  }

  notify(method, params) {
    this.send({ jsonrpc: "2.0", method, params });
  }

  async ask(method, params) {
    const id = ++this.#id;
    this.send({ jsonrpc: "2.0", id, method, params });
    return (await this.next((message) => message.id === id && !message.method)).result;
  }

  open(uri, languageId, text) {
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId, text, version: 1 } });
  }

  async diagnostics(uri, matches = () => true) {
    const isWanted = ({ method, params }) =>
      method === "textDocument/publishDiagnostics" && params.uri === uri && matches(params);
    return (await this.next(isWanted)).params.diagnostics;
  }
}

export class Debugger extends Client {
  #seq = 0;

  constructor(mounts, stackSizeMb) {
    super({ server: "dap", mounts }, stackSizeMb);
    this.request("initialize", { adapterID: "pentaglot" });
    this.request("configurationDone");
  }

  request(command, args) {
    this.send({ type: "request", seq: ++this.#seq, command, arguments: args });
    return this.#seq;
  }

  async ask(command, args) {
    const seq = this.request(command, args);
    return this.next((message) => message.request_seq === seq);
  }

  event(name) {
    return this.next((message) => message.event === name);
  }

  /** Sends `launch` the first time, and `restart` after that. */
  launch(args) {
    return this.#seq === 2 ? this.request("launch", args) : this.request("restart", { arguments: args });
  }

  /** Runs a program to its end. One that is refused has no exit code. */
  async run(args) {
    const seq = this.launch({ noDebug: true, ...args });
    const seen = await this.until(
      (one) => one.event === "terminated" || (one.request_seq === seq && !one.success),
    );
    const text = (category) =>
      seen.flatMap(({ body }) => (body?.category === category ? [body.output] : [])).join("");
    const exitCode = seen.find((message) => message.event === "exited")?.body.exitCode;
    return { stdout: text("stdout"), stderr: text("stderr") + (seen.at(-1).message ?? ""), exitCode };
  }
}
