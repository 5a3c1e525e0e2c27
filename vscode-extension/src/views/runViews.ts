/** The Timeline, Output and History views, side by side in the bottom panel during a session. */
import * as vscode from "vscode";
import type { Run, Runs } from "../debug/runs";
import { Connection } from "./connection";

const NAMES = ["timeline", "output", "history"] as const;
type Name = (typeof NAMES)[number];

export class RunViews {
  private readonly pages = new Map<Name, Connection<Name>>();
  /** An expression that the user has asked for, until the History view has it. */
  private expression: string | undefined;
  private isHistoryReady = false;
  private hasRun = false;
  private shown: Run | undefined;

  constructor(
    private readonly runs: Runs,
    private readonly assets: vscode.Uri,
  ) {}

  register(): vscode.Disposable {
    // The terminal often hides these views, which should keep their expression and scroll position.
    const options = { webviewOptions: { retainContextWhenHidden: true } };
    return vscode.Disposable.from(
      ...NAMES.map((name) =>
        vscode.window.registerWebviewViewProvider(
          `pentaglot.${name}`,
          { resolveWebviewView: (view) => this.resolve(name, view) },
          options,
        ),
      ),
      this.runs.onDidChange(() => this.refresh()),
      this.runs.onDidHalt(async ({ session }) => {
        if (session.configuration.stopOnExit) await this.show("timeline");
      }),
      vscode.debug.onDidChangeActiveStackItem((item) => {
        if (item instanceof vscode.DebugStackFrame) void this.update("history", item.frameId);
      }),
    );
  }

  async show(name: Name): Promise<void> {
    await this.setHasRun(true);
    await vscode.commands.executeCommand(`pentaglot.${name}.focus`);
  }

  async showHistory(expression: string | undefined): Promise<void> {
    this.expression = expression;
    await this.show("history");
    await this.update("history", selectedFrame());
  }

  private resolve(name: Name, view: vscode.WebviewView): void {
    const update = () => void this.update(name, selectedFrame());
    if (name === "history") this.isHistoryReady = false;
    const page = new Connection(name, view, this.assets, {
      ready: () => {
        if (name === "history") this.isHistoryReady = true;
        update();
      },
      request: (command, args, signal) =>
        this.runs.current?.request(command, args, signal) ?? Promise.reject(new Error("The run is over.")),
    });
    this.pages.set(name, page);
    view.onDidChangeVisibility(update);
  }

  private refresh(): void {
    const run = this.runs.current;
    // A view forgets what it has fetched when it hears of an end or a resumption, so a hidden one is told too.
    if (run !== this.shown || run?.status !== "paused") {
      const status = run?.status === "running" ? "running" : "ended";
      for (const page of this.pages.values()) page.update({ status });
    }
    this.shown = run;
    void this.setHasRun(run !== undefined);
    for (const name of NAMES) void this.update(name);
  }

  private async setHasRun(hasRun: boolean): Promise<void> {
    if (hasRun === this.hasRun) return;
    this.hasRun = hasRun;
    await vscode.commands.executeCommand("setContext", "pentaglot.hasRun", hasRun);
  }

  private async update(name: Name, frameId?: number): Promise<void> {
    const [page, run] = [this.pages.get(name), this.runs.current];
    if (!page?.isVisible) return;
    if (name !== "history") {
      page.update({ status: run?.status ?? "ended" });
      return;
    }
    if (run?.status === "paused") frameId ??= await run.topFrameId();
    if (!this.isHistoryReady) return;
    page.update({ status: this.runs.current?.status ?? "ended", frameId, expression: this.expression });
    this.expression = undefined;
  }
}

function selectedFrame(): number | undefined {
  const item = vscode.debug.activeStackItem;
  return item instanceof vscode.DebugStackFrame ? item.frameId : undefined;
}
