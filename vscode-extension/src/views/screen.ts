/** Blizzard 4's screen: the webview panel, and the relay between it and the debug adapter. */
import * as vscode from "vscode";
import type { Screen, ScreenState } from "../../../views/src/protocol";
import { DEBUG_TYPE, hasScreen } from "../debug/launch";
import { type AdapterMessage, statusAfter } from "../debug/runs";
import { Connection } from "./connection";

/** The panel that shows the newest session's screen. It outlives the session, so the last picture stays. */
export class ScreenPanel {
  private panel: vscode.WebviewPanel | undefined;
  private page: Connection<"screen"> | undefined;
  private session: vscode.DebugSession | undefined;
  private state: ScreenState = { status: "ended", screen: undefined };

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

  private update(session: vscode.DebugSession, change: Partial<ScreenState>): void {
    if (session !== this.session) return;
    this.state = { ...this.state, ...change };
    if (this.page?.isVisible) this.page.update(this.state);
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel("pentaglot.screen", "", vscode.ViewColumn.Beside);
    this.page = new Connection("screen", panel, this.assets, {
      ready: () => void this.fill(),
      request: (command, args) => this.send(command, args),
    });
    panel.onDidDispose(() => (this.panel = this.page = undefined));
    return panel;
  }

  /** A program that has drawn nothing has sent no event. One that arrives meanwhile is the newer. */
  private async fill(): Promise<void> {
    const { session, state } = this;
    this.page?.update(state);
    if (!session || state.screen) return;
    const screen = (await this.send("pentaglot/screen")) as Screen | undefined;
    if (screen) this.update(session, { screen: this.state.screen ?? screen });
  }

  private async send(command: string, args?: object): Promise<unknown> {
    if (this.state.status === "ended") return undefined;
    return this.session?.customRequest(command, args).then(undefined, (error: unknown) => {
      this.log.debug(`The screen's ${command} request failed.`, error);
    });
  }
}
