import type * as lsp from "vscode-languageserver-protocol";
import type { FromWorker } from "../../../runtime/src/protocol.ts";
import type { CancellationToken } from "../editor/monaco.ts";
import * as headStart from "../head-start.ts";
import { startWorker } from "../workers.ts";

export type Status = { kind: "loading"; fraction: number } | { kind: "ready" } | { kind: "stopped" };

interface Message {
  id?: number | string;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

/** Restarts in a row, with no edit between, before the client waits for one. */
const MOST_RESTARTS = 2;
const METHOD_NOT_FOUND = -32601;

const markdown = ["markdown" as const];
const INITIALIZE: Omit<lsp.InitializeParams, "rootUri"> = {
  processId: null,
  initializationOptions: {
    virtualDocuments: true,
    clientCommands: ["run", "debug", "debugTrial", "explore", "showReferences"].map(
      (name) => `pentaglot.${name}`,
    ),
  },
  capabilities: {
    workspace: {
      codeLens: { refreshSupport: true },
      inlayHint: { refreshSupport: true },
      semanticTokens: { refreshSupport: true },
    },
    textDocument: {
      codeAction: {
        codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "source.fixAll"] } },
      },
      completion: {
        completionItem: { snippetSupport: true, documentationFormat: markdown },
        completionItemKind: { valueSet: [19, 20, 21, 22, 23, 24, 25] },
      },
      documentSymbol: { hierarchicalDocumentSymbolSupport: true },
      hover: { contentFormat: markdown },
      publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] } },
      rename: { prepareSupport: true },
      signatureHelp: {
        signatureInformation: {
          documentationFormat: markdown,
          parameterInformation: { labelOffsetSupport: true },
        },
      },
    },
  },
};

interface Events {
  status: Status;
  /** A server has started, and knows no document yet. */
  started: lsp.ServerCapabilities;
  crashed: string;
  "textDocument/publishDiagnostics": lsp.PublishDiagnosticsParams;
  "window/showMessage": lsp.ShowMessageParams;
  "workspace/codeLens/refresh": undefined;
  "workspace/inlayHint/refresh": undefined;
  "workspace/semanticTokens/refresh": undefined;
}

/** The language server in its worker, which is replaced if it crashes. */
export class Client {
  status: Status = { kind: "loading", fraction: 0 };
  private worker = headStart.worker;
  private restarts = 0;
  private lastId = 0;
  private readonly pending = new Map<Message["id"], (answer: Message) => void>();
  private readonly waiting: (() => void)[] = [];
  private readonly listeners = new Map<string, ((params: never) => void)[]>();

  constructor() {
    // After the page has added its listeners.
    queueMicrotask(() => {
      const { worker, missed } = headStart;
      this.listenTo(worker);
      for (const event of missed.splice(0)) worker.dispatchEvent(event);
    });
  }

  on<Name extends keyof Events>(name: Name, listener: (params: Events[Name]) => void): void {
    this.listeners.set(name, [...(this.listeners.get(name) ?? []), listener]);
  }

  async request<Result>(method: string, params: unknown, token?: CancellationToken): Promise<Result> {
    if (this.status.kind === "loading") await new Promise<void>((resume) => this.waiting.push(resume));
    if (this.status.kind !== "ready") throw new Error("The language server has stopped.");
    return this.ask(method, params, token);
  }

  /** Dropped while no server is up: the next one is told everything when it has `started`. */
  notify(method: string, params: unknown): void {
    if (this.status.kind === "ready") this.send({ method, params });
  }

  write(files: Record<string, string | null>): void {
    if (this.status.kind === "ready") this.worker.postMessage({ kind: "files", files });
  }

  /** Gives a server that has stopped another chance, as when the text that crashed it has changed. */
  revive(): void {
    this.restarts = 0;
    if (this.status.kind === "stopped") this.restart();
  }

  private listenTo(worker: Worker): void {
    worker.onerror = (event) => {
      event.preventDefault();
      this.crashed(event.message || "Its files could not be loaded.");
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.kind === "message") this.receive(data.message);
      else if (data.kind === "progress")
        this.enter({ kind: "loading", fraction: data.loaded / (data.total || 1) });
      else if (data.kind === "ready") void this.initialize();
      else if (data.kind === "crashed") this.crashed(data.message);
      else console.debug(data.text);
    };
  }

  private async initialize(): Promise<void> {
    const answer = await this.ask<lsp.InitializeResult>("initialize", INITIALIZE).catch(() => undefined);
    if (!answer) return;
    this.send({ method: "initialized", params: {} });
    this.enter({ kind: "ready" });
    this.emit("started", answer.capabilities);
  }

  private crashed(reason: string): void {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    for (const settle of this.pending.values())
      settle({ error: { code: 0, message: "The language server has stopped." } });
    if (this.restarts++ < MOST_RESTARTS) this.restart();
    else this.enter({ kind: "stopped" });
    this.emit("crashed", reason);
  }

  private restart(): void {
    this.worker = startWorker("lsp");
    this.listenTo(this.worker);
    this.enter({ kind: "loading", fraction: 0 });
  }

  private enter(status: Status): void {
    this.status = status;
    if (status.kind !== "loading") for (const resume of this.waiting.splice(0)) resume();
    this.emit("status", status);
  }

  private ask<Result>(method: string, params: unknown, token?: CancellationToken): Promise<Result> {
    const id = ++this.lastId;
    this.send({ id, method, params });
    const cancellation = token?.onCancellationRequested(() => this.notify("$/cancelRequest", { id }));
    return new Promise((resolve, reject) =>
      this.pending.set(id, ({ result, error }) => {
        this.pending.delete(id);
        cancellation?.dispose();
        if (error) reject(new Error(error.message));
        else resolve(result as Result);
      }),
    );
  }

  private receive(message: Message): void {
    const { id, method, params } = message;
    if (method === undefined) return this.pending.get(id)?.(message);
    this.emit(method, params);
    if (id === undefined) return;
    this.send(
      this.listeners.has(method)
        ? { id, result: null }
        : { id, error: { code: METHOD_NOT_FOUND, message: method } },
    );
  }

  private send(message: Message): void {
    this.worker.postMessage({ kind: "message", message: { jsonrpc: "2.0", ...message } });
  }

  private emit(name: string, params: unknown): void {
    for (const listener of this.listeners.get(name) ?? []) listener(params as never);
  }
}
