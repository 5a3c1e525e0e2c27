/** A worker as a debug session's adapter. Knows nothing of VS Code. */
import type { ServerWorker } from "./worker";

interface Request {
  seq: number;
  command: string;
}

/** After a crash it answers in the worker's place, so that the session ends and says why. */
export class WorkerAdapter {
  private readonly unanswered = new Map<number, Request>();
  private failure: string | undefined;

  constructor(
    private readonly worker: ServerWorker,
    private readonly send: (message: object) => void,
  ) {
    worker.on("message", (message: { request_seq?: number }) => {
      this.unanswered.delete(message.request_seq ?? NaN);
      send(message);
    });
    worker.on("crash", () => this.end());
  }

  handleMessage(request: Request): void {
    if (this.failure) {
      this.refuse(request);
      return;
    }
    this.unanswered.set(request.seq, request);
    this.worker.send(request);
  }

  dispose(): void {
    this.worker.dispose();
  }

  private end(): void {
    this.failure = "Pyodide crashed, which ended the program. Pentaglot's log says why.";
    this.emit({ type: "event", event: "output", body: { category: "stderr", output: `${this.failure}\n` } });
    for (const request of this.unanswered.values()) this.refuse(request);
    this.emit({ type: "event", event: "terminated" });
  }

  private refuse({ seq, command }: Request): void {
    const outcome = command === "disconnect" ? { success: true } : { success: false, message: this.failure };
    this.emit({ type: "response", request_seq: seq, command, ...outcome });
  }

  private emit(message: object): void {
    this.send({ seq: 0, ...message });
  }
}
