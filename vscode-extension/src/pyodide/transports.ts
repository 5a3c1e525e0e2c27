/** A worker as the language client's connection. */
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type DataCallback,
  type Disposable,
  Message,
} from "vscode-languageclient/node";
import type { ServerWorker } from "./worker";

/** A crash closes the connection, at which the client asks for a new one. */
export function transportsOf(worker: ServerWorker): { reader: Reader; writer: Writer } {
  return { reader: new Reader(worker), writer: new Writer(worker) };
}

class Reader extends AbstractMessageReader {
  constructor(private readonly worker: ServerWorker) {
    super();
    worker.on("crash", () => this.fireClose());
  }

  listen(callback: DataCallback): Disposable {
    const listener = (message: object) => callback(message as Message);
    this.worker.on("message", listener);
    return { dispose: () => this.worker.off("message", listener) };
  }
}

class Writer extends AbstractMessageWriter {
  constructor(private readonly worker: ServerWorker) {
    super();
  }

  write(message: Message): Promise<void> {
    // Pyodide sees no processes, and the thread ends with the editor anyway.
    const isFirst = Message.isRequest(message) && message.method === "initialize";
    this.worker.send(
      isFirst ? { ...message, params: { ...(message.params as object), processId: null } } : message,
    );
    return Promise.resolve();
  }

  end(): void {
    this.worker.dispose();
  }

  override dispose(): void {
    super.dispose();
    this.end();
  }
}
