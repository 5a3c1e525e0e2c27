/** The debugged runs, as the views see them. */
import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { Status } from "../../../views/src/protocol";
import { DEBUG_TYPE } from "./launch";

/** The requests after which a paused program moves again. */
const RESUMING = new Set(["continue", "reverseContinue", "restart"]);
/** The requests that discard the run's future, with no event to say so. */
const REWRITING = new Set(["setVariable", "setExpression"]);

export type AdapterMessage =
  | { type: "event"; event: string; body?: unknown }
  | { type: "response"; command: string; success: boolean; request_seq: number }
  | { type: "request"; command: string; seq: number; arguments?: object };

export function statusAfter(message: AdapterMessage): Status | undefined {
  if (message.type === "response")
    return message.success && RESUMING.has(message.command) ? "running" : undefined;
  if (message.type !== "event") return undefined;
  if (message.event === "pentaglot/awaitingInput") return "running";
  return message.event === "stopped" ? "paused" : undefined;
}

/** One session's run: whether it is paused, and a way to ask about it. */
export class Run implements vscode.DebugAdapterTracker {
  status: Status = "running";
  /** The documents whose lines are no longer those that run. */
  readonly edited = new Set<string>();
  private readonly unanswered = new Map<number, [command: string, args: object | undefined]>();

  constructor(
    readonly session: vscode.DebugSession,
    private readonly onChange: (before: Status) => void,
  ) {}

  /** VS Code has no way to cancel a custom request, so the adapter is told by the request's number. */
  async request<Body>(command: string, args: object = {}, signal?: AbortSignal): Promise<Body> {
    signal?.addEventListener("abort", () => {
      const [requestId] =
        [...this.unanswered].find(([, sent]) => isDeepStrictEqual(sent, [command, args])) ?? [];
      if (requestId) this.session.customRequest("cancel", { requestId }).then(undefined, () => undefined);
    });
    return (await this.session.customRequest(command, args)) as Body;
  }

  async topFrameId(): Promise<number | undefined> {
    const trace = this.request<{ stackFrames: { id: number }[] }>("stackTrace", { threadId: 1, levels: 1 });
    return (await trace.catch(() => undefined))?.stackFrames[0]?.id;
  }

  onWillReceiveMessage(message: AdapterMessage): void {
    if (message.type !== "request") return;
    this.unanswered.set(message.seq, [message.command, message.arguments]);
    if (message.command === "restart") this.edited.clear();
  }

  onDidSendMessage(message: AdapterMessage): void {
    if (message.type === "response") this.unanswered.delete(message.request_seq);
    const before = this.status;
    const isRewritten = message.type === "response" && REWRITING.has(message.command);
    const status = isRewritten ? before : statusAfter(message);
    if (!status) return;
    this.status = status;
    this.onChange(before);
  }
}

/** Knows which run the views show: that of the session which is selected in the Call Stack view. */
export class Runs {
  private readonly all = new Map<string, Run>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly halted = new vscode.EventEmitter<Run>();
  /** Fires at each stop and seek, when the run resumes or ends, and when another is selected. */
  readonly onDidChange = this.changed.event;
  /** Fires when a run that was going freely stops. */
  readonly onDidHalt = this.halted.event;

  get current(): Run | undefined {
    return this.all.get(vscode.debug.activeDebugSession?.id ?? "");
  }

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      this.changed,
      this.halted,
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) =>
          session.configuration.noDebug ? undefined : this.add(session),
      }),
      vscode.debug.onDidChangeActiveDebugSession(() => this.changed.fire()),
      vscode.debug.onDidTerminateDebugSession((session) => {
        if (this.all.delete(session.id)) this.changed.fire();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0)
          for (const run of this.all.values()) run.edited.add(document.uri.toString());
      }),
    );
  }

  private add(session: vscode.DebugSession): Run {
    const run: Run = new Run(session, (before) => {
      if (run === this.current) this.changed.fire();
      if (before === "running" && run.status === "paused") this.halted.fire(run);
    });
    this.all.set(session.id, run);
    return run;
  }
}
