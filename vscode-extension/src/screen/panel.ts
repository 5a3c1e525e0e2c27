/** Blizzard 4's screen: the webview panel, and the relay between it and the debug adapter. */
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { DEBUG_TYPE, hasScreen } from "../debug/launch";
import { screenPage } from "./page";
import type { FromPage, Screen, Status, ToPage } from "./protocol";

/** The requests after which a paused program moves again. */
const RESUMING = new Set(["continue", "reverseContinue", "restart"]);

type AdapterMessage =
  | { type: "event"; event: string; body?: unknown }
  | { type: "response"; command: string; success: boolean }
  | { type: "request" };

/** The panel that shows the newest session's screen. It outlives the session, so the last picture stays. */
export class ScreenPanel {
  private panel: vscode.WebviewPanel | undefined;
  private session: vscode.DebugSession | undefined;
  private state: ToPage = { status: "ended", screen: undefined };

  constructor(
    private readonly assets: vscode.Uri,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      { dispose: () => void this.panel?.dispose() },
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) =>
          hasScreen(session.configuration.language) ? this.follow(session) : undefined,
      }),
      vscode.debug.onDidTerminateDebugSession((session) => this.update(session, { status: "ended" })),
    );
  }

  show(): void {
    this.panel ??= this.createPanel();
    this.panel.title = `Screen: ${this.session?.name ?? "Blizzard 4"}`;
    this.panel.reveal(this.panel.viewColumn);
  }

  private follow(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    this.session = session;
    this.update(session, { status: "running", screen: undefined });
    return {
      onDidSendMessage: (message: AdapterMessage) => {
        if (message.type === "event" && message.event === "pentaglot/screen") {
          this.update(session, { screen: message.body as Screen });
        } else if (message.type === "response" && message.command === "launch" && message.success) {
          this.show();
        }
        const status = statusAfter(message);
        if (status) this.update(session, { status });
      },
    };
  }

  private update(session: vscode.DebugSession, change: Partial<ToPage>): void {
    if (session !== this.session) return;
    this.state = { ...this.state, ...change };
    this.post();
  }

  /** A hidden page is unloaded, and says that it is ready when it comes back. */
  private post(): void {
    if (this.panel?.visible) void this.panel.webview.postMessage(this.state);
  }

  private createPanel(): vscode.WebviewPanel {
    const options = { enableScripts: true, enableForms: false, localResourceRoots: [this.assets] };
    const panel = vscode.window.createWebviewPanel("pentaglot.screen", "", vscode.ViewColumn.Beside, options);
    const { webview } = panel;
    const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString();
    webview.html = screenPage({
      script: address("screen.js"),
      style: address("screen.css"),
      origin: webview.cspSource,
      nonce: randomUUID(),
    });
    webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async receive(message: FromPage): Promise<void> {
    if (message === "ready") this.post();
    const { session } = this;
    if (!session || this.state.status === "ended") return;
    try {
      if (message !== "ready") {
        await session.customRequest(message.command, message.args);
      } else if (!this.state.screen) {
        // A program that has drawn nothing has sent no event. One that arrives meanwhile is the newer.
        const screen = (await session.customRequest("pentaglot/screen")) as Screen;
        this.update(session, { screen: this.latestOr(screen) });
      }
    } catch (error) {
      this.log.debug("A request of the screen failed.", message, error);
    }
  }

  private latestOr(screen: Screen): Screen {
    return this.state.screen ?? screen;
  }
}

function statusAfter(message: AdapterMessage): Status | undefined {
  if (message.type === "response")
    return message.success && RESUMING.has(message.command) ? "running" : undefined;
  if (message.type !== "event") return undefined;
  return message.event === "stopped" ? "paused" : undefined;
}
