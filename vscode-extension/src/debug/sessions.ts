/** The editor's side of a running debug session: what it does at the adapter's events. */
import * as vscode from "vscode";
import { DEBUG_TYPE, hasScreen, programUri } from "./launch";
import { DebugTerminal } from "./terminal";
import { revealLocation } from "../programs";
import type { ScreenPanel } from "../views/screen";

const STEPS = new Set(["next", "stepIn", "stepOut"]);
/** A step that takes longer than this may be waiting for a key. */
const LONG_STEP_MS = 250;
const CONSOLE_OPENS_MS = 200;

type AdapterEvent =
  | { event: "output"; body: { output: string; category?: string } }
  | { event: "stopped" }
  | { event: "exited"; body: { exitCode: number } }
  | { event: "pentaglot/awaitingInput"; body: { singleKey: boolean } }
  | { event: "pentaglot/rejected"; body: { path: string; line: number; column: number } }
  | { event: "pentaglot/sourceChanged" };

type Message =
  | ({ type: "event" } & AdapterEvent)
  | { type: "request"; command: string }
  | { type: "response"; command: string; success: boolean };

/** Gives each debug session a terminal, and keeps the focus where its program reads keys. */
export function registerSessions(screen: ScreenPanel): vscode.Disposable {
  let trackers: SessionTracker[] = [];
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker(session) {
        const replaced = trackers.filter(
          (each) => each.hasEnded && each.session.configuration.program === session.configuration.program,
        );
        const tracker = new SessionTracker(session, screen);
        trackers = [...trackers.filter((each) => !replaced.includes(each)), tracker];
        for (const each of replaced) each.dispose();
        return tracker;
      },
    }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      trackers.find((each) => each.session === session)?.end();
    }),
  );
}

/** One session's observer: it feeds the terminal, moves the focus and offers a restart after an edit. */
class SessionTracker implements vscode.DebugAdapterTracker {
  private readonly terminal: DebugTerminal | undefined;
  private readonly hasScreen: boolean;
  private exitCode: number | undefined;
  private longStep: NodeJS.Timeout | undefined;
  private isOfferingRestart = false;
  hasEnded = false;

  constructor(
    readonly session: vscode.DebugSession,
    private readonly screen: ScreenPanel,
  ) {
    this.hasScreen = hasScreen(session.configuration.language);
    if (session.configuration.terminal) this.terminal = new DebugTerminal(session, this.hasScreen);
    this.terminal?.show();
  }

  onWillReceiveMessage(message: Message): void {
    if (message.type !== "request") return;
    if (message.command === "continue") this.focusProgram();
    if (STEPS.has(message.command) && this.hasScreen) {
      clearTimeout(this.longStep);
      this.longStep = setTimeout(() => this.focusProgram(), LONG_STEP_MS);
    }
  }

  onDidSendMessage(message: Message): void {
    if (message.type === "event") this.onEvent(message);
    else if (message.type === "response" && message.command === "restart" && message.success) {
      this.terminal?.restart();
      this.focusProgram();
    } else if (message.type === "response" && message.command === "launch" && !message.success) {
      // VS Code reports no end of such a session, and opens the Debug Console, which may show an earlier one.
      this.end();
      setTimeout(() => this.terminal?.show({ preserveFocus: true }), CONSOLE_OPENS_MS);
    }
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearTimeout(this.longStep);
    this.terminal?.end(this.exitCode);
  }

  dispose(): void {
    this.terminal?.dispose();
  }

  private onEvent(message: AdapterEvent): void {
    switch (message.event) {
      case "output":
        this.terminal?.print(message.body.output, message.body.category ?? "console");
        return;
      case "stopped":
        clearTimeout(this.longStep);
        return;
      case "exited":
        this.exitCode = message.body.exitCode;
        return;
      case "pentaglot/awaitingInput":
        this.terminal?.read(message.body.singleKey);
        this.focusProgram();
        return;
      case "pentaglot/rejected": {
        const { path, line, column } = message.body;
        return void revealLocation(programUri(path, ""), new vscode.Position(line - 1, column - 1));
      }
      case "pentaglot/sourceChanged":
        return void this.offerRestart();
    }
  }

  private focusProgram(): void {
    if (this.hasScreen) this.screen.show();
    else if (this.terminal) this.terminal.show();
    else void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
  }

  private async offerRestart(): Promise<void> {
    if (this.isOfferingRestart) return;
    this.isOfferingRestart = true;
    const message = "The source has changed. The program still runs as it was when it started.";
    const choice = await vscode.window.showWarningMessage(message, "Restart");
    this.isOfferingRestart = false;
    if (choice && !this.hasEnded) {
      await vscode.commands.executeCommand("workbench.action.debug.restart", undefined, {
        sessionId: this.session.id,
      });
    }
  }
}
