/** A client of the Debug Adapter Protocol, over a worker that runs the adapter. */
import type { FromWorker, ToWorker } from "../../../../runtime/src/protocol.ts";
import { REHEARSALS } from "./rehearsals.ts";

type Message =
  | { type: "event"; event: string; body?: unknown }
  | { type: "response"; request_seq: number; success: boolean; message?: string; body?: unknown };

/** How long a worker may take to end its session before it is ended itself. */
const PATIENCE_MS = 700;

export interface Listener {
  event(name: string, body: unknown): void;
  crashed(reason: string): void;
}

/** It serves one session after another, since loading Python takes seconds and a new session no time. */
export class Client {
  isReady = false;
  isClosed = false;
  listener: Listener | undefined;
  private readonly rehearsed = new Set<string>();
  private endRehearsal: (() => void) | undefined;
  private seq = 0;
  private readonly unanswered = new Map<
    number,
    { resolve(body: unknown): void; reject(error: Error): void }
  >();

  constructor(private readonly worker: Worker) {
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (data.kind === "message") this.receive(data.message as Message);
      else if (data.kind === "ready") this.isReady = true;
      else if (data.kind === "crashed") this.crash(data.message);
    });
    worker.addEventListener("error", ({ message }) => this.crash(message || "Python could not be loaded."));
  }

  request<Body = unknown>(command: string, args: object = {}, signal?: AbortSignal): Promise<Body> {
    if (this.isClosed) return Promise.reject(new Error("The run is over."));
    const seq = ++this.seq;
    const cancel = () => void this.request("cancel", { requestId: seq }).catch(() => undefined);
    signal?.addEventListener("abort", cancel);
    this.post({ kind: "message", message: { type: "request", seq, command, arguments: args } });
    return new Promise((resolve, reject) => this.unanswered.set(seq, { resolve, reject })).finally(() =>
      signal?.removeEventListener("abort", cancel),
    ) as Promise<Body>;
  }

  writeFiles(files: Record<string, string | null>): void {
    this.post({ kind: "files", files });
  }

  /** Runs the language's rehearsal, if this worker has not yet. Afterwards it is free again, or closed. */
  async rehearse(language: string, signal: AbortSignal): Promise<void> {
    const text = REHEARSALS[language];
    if (!text || this.isClosed || signal.aborted || this.rehearsed.has(language)) return;
    this.rehearsed.add(language);
    const end = () => this.endRehearsal?.();
    signal.addEventListener("abort", end);
    await new Promise<void>((resolve) => {
      this.endRehearsal = resolve;
      // Python may still be loading, and a run that is asked for meanwhile goes first.
      this.request("initialize", { adapterID: "pentaglot" })
        .then(() => {
          if (signal.aborted) return;
          const launch = { program: "untitled:rehearsal", language, text, noDebug: true };
          return Promise.all([this.request("launch", launch), this.request("configurationDone")]);
        })
        .catch(() => resolve());
    });
    signal.removeEventListener("abort", end);
    this.endRehearsal = undefined;
    await this.endSession();
  }

  /** Afterwards the worker is either fit for another session, or closed. */
  async disconnect(): Promise<void> {
    this.listener = undefined;
    // One that is still loading runs nothing, and is worth waiting for.
    const timer = this.isReady ? setTimeout(() => this.close(), PATIENCE_MS) : undefined;
    await this.endSession();
    clearTimeout(timer);
  }

  private async endSession(): Promise<void> {
    // The events of the end follow the first answer, and must not be taken for the next session's.
    this.request("terminate").catch(() => undefined);
    await this.request("disconnect").catch(() => this.close());
    this.abandonRequests();
  }

  private close(): void {
    this.isClosed = true;
    this.worker.terminate();
    this.endRehearsal?.();
    this.abandonRequests();
  }

  private crash(reason: string): void {
    if (this.isClosed) return;
    this.close();
    this.listener?.crashed(reason);
  }

  private abandonRequests(): void {
    for (const request of this.unanswered.values()) request.reject(new Error("The run is over."));
    this.unanswered.clear();
  }

  private post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  private receive(message: Message): void {
    if (message.type === "event") {
      if (message.event === "terminated") this.endRehearsal?.();
      this.listener?.event(message.event, message.body);
      return;
    }
    const request = this.unanswered.get(message.request_seq);
    this.unanswered.delete(message.request_seq);
    if (message.success) request?.resolve(message.body);
    else request?.reject(new Error(message.message));
  }
}
