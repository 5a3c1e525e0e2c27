/** The connection to the language server. */
import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Graph } from "../../../views/src/protocol";
import { DOCUMENT_SELECTOR } from "../programs";
import { Pyodide } from "../pyodide/pyodide";
import { transportsOf } from "../pyodide/transports";
import type { Python, Toolchain } from "../toolchain/toolchain";

const CLIENT_COMMANDS = [
  "pentaglot.run",
  "pentaglot.debug",
  "pentaglot.debugTrial",
  "pentaglot.explore",
  "pentaglot.showReferences",
];
const MAX_RESTART_COUNT = 2;
const TIMEOUT_MS = 500;

interface Evaluatable {
  range: lsp.Range;
  expression: string;
}

export interface ServerStatus {
  state: "starting" | "ready" | "failed";
  reason?: string;
}

/** The answer to `pentaglot/dialect`. */
export interface Dialect {
  language: string;
  title: string;
  dialect: string | null;
  dialects: string[];
  source: "settingsFile" | "editor" | "detected" | "default";
  reason: string;
  /** The URI of the nearest pentaglot.toml, which may not name a dialect. */
  settingsFile?: string;
}

/** The language client: its start and stop, and the requests that are Pentaglot's own. */
export class LanguageServer implements vscode.EvaluatableExpressionProvider {
  /** Starts and stops queue on this, so that two servers never run at once. */
  private client: Promise<lsp.LanguageClient | undefined> = Promise.resolve(undefined);
  private isStopping = false;
  private readonly statusChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeStatus = this.statusChanged.event;
  status: ServerStatus = { state: "starting" };
  /** What the server runs on, if that is not a Python. */
  pyodide: Pyodide | undefined;

  constructor(
    private readonly toolchain: Toolchain,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  async restart(): Promise<void> {
    this.setStatus("starting");
    await (this.client = this.stop().then(() => this.start()));
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    const client = await this.client;
    await pause(0); // A request that came with the command is sent first, or the client would log its failure.
    await client
      ?.dispose()
      .catch((error: unknown) => this.log.warn("The server did not stop cleanly.", error));
  }

  async listing(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    const client = await this.required();
    const params = { textDocument: { uri: client.code2ProtocolConverter.asUri(uri) } };
    return (await client.sendRequest<{ text: string }>("pentaglot/listing", params, token)).text;
  }

  async flowGraph(
    document: vscode.TextDocument,
    position: vscode.Position,
    limit: number,
  ): Promise<Graph | { error: string }> {
    const client = await this.required();
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
    return client.sendRequest("pentaglot/flowGraph", { ...params, limit });
  }

  async content(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    const client = await this.required();
    const params = { uri: client.code2ProtocolConverter.asUri(uri) };
    return (await client.sendRequest<{ text: string }>("pentaglot/content", params, token)).text;
  }

  async dialect(uri: vscode.Uri): Promise<Dialect | null> {
    const client = await this.required();
    const params = { textDocument: { uri: client.code2ProtocolConverter.asUri(uri) } };
    return client.sendRequest<Dialect | null>("pentaglot/dialect", params);
  }

  /** The first compile error, which keeps a program from starting. Undefined also if the server cannot say in time. */
  async firstCompileError(uri: vscode.Uri): Promise<vscode.Location | undefined> {
    const ask = async () => {
      const client = await this.running();
      const params = client && { textDocument: { uri: client.code2ProtocolConverter.asUri(uri) } };
      const found = await client?.sendRequest<lsp.Location | null>("pentaglot/rejection", params);
      return found ? client?.protocol2CodeConverter.asLocation(found) : undefined;
    };
    return Promise.race([ask().catch(() => undefined), pause(TIMEOUT_MS, undefined)]);
  }

  async provideEvaluatableExpression(
    document: vscode.TextDocument,
    position: vscode.Position,
    token: vscode.CancellationToken = new vscode.CancellationTokenSource().token,
  ): Promise<vscode.EvaluatableExpression | undefined> {
    const client = await this.running();
    if (!client) return undefined;
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
    const found = await client.sendRequest<Evaluatable | null>("pentaglot/evaluatable", params, token);
    if (!found) return undefined;
    return new vscode.EvaluatableExpression(
      client.protocol2CodeConverter.asRange(found.range),
      found.expression,
    );
  }

  /** A lens's arguments arrive as plain JSON, and VS Code's own command accepts only its classes. */
  async showReferences(uri: string, position: lsp.Position, locations: lsp.Location[]): Promise<void> {
    const convert = (await this.running())?.protocol2CodeConverter;
    if (!convert) return;
    await vscode.commands.executeCommand(
      "editor.action.showReferences",
      convert.asUri(uri),
      convert.asPosition(position),
      locations.map((location) => convert.asLocation(location)),
    );
  }

  private async running(): Promise<lsp.LanguageClient | undefined> {
    const client = await this.client;
    return client?.isRunning() ? client : undefined;
  }

  private async required(): Promise<lsp.LanguageClient> {
    const client = await this.running();
    if (!client) throw new Error("The language server is not running.");
    return client;
  }

  private setStatus(state: ServerStatus["state"], reason?: string): void {
    this.status = { state, reason };
    this.statusChanged.fire();
  }

  private serverOptions(runtime: Python | Pyodide): lsp.ServerOptions {
    if (runtime instanceof Pyodide) return () => Promise.resolve(transportsOf(runtime.start("lsp")));
    const { executable, args } = runtime.command(["lsp"]);
    return { command: executable, args, options: { cwd: this.toolchain.extensionPath } };
  }

  private async start(): Promise<lsp.LanguageClient | undefined> {
    this.isStopping = false;
    this.setStatus("starting");
    this.toolchain.invalidate();
    const runtime = await this.toolchain.runtime();
    this.pyodide = runtime instanceof Pyodide ? runtime : undefined;
    if (!runtime) {
      this.setStatus("failed", this.toolchain.failure);
      return undefined;
    }
    const client = new lsp.LanguageClient("pentaglot", "Pentaglot", this.serverOptions(runtime), {
      documentSelector: DOCUMENT_SELECTOR,
      outputChannel: this.log,
      initializationOptions: {
        clientCommands: CLIENT_COMMANDS,
        trusted: vscode.workspace.isTrusted,
        virtualDocuments: true,
      },
      middleware: {
        workspace: {
          // A change of Python stops the client, which would show an error for failing to pass that change on.
          didChangeConfiguration: async (sections, next) => {
            if (!this.isStopping) await next(sections);
          },
        },
      },
      connectionOptions: { maxRestartCount: MAX_RESTART_COUNT },
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === lsp.State.Running) this.setStatus("ready");
      else if (newState === lsp.State.Starting || this.isStopping) this.setStatus("starting");
      else this.setStatus("failed", "The server ended unexpectedly.");
    });
    try {
      await client.start();
      return client;
    } catch (error) {
      this.log.error("The server did not start.", error);
      this.setStatus(
        "failed",
        `The server did not start: ${error instanceof Error ? error.message : String(error)}`,
      );
      return undefined;
    }
  }
}
