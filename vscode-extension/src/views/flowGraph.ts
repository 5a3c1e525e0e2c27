/** The flow graph's panel. Its graph comes from the paused run, or else from the language server. */
import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import { messageOf } from "../../../views/src/adapter";
import type { Block, FlowGraphState, Graph, Place } from "../../../views/src/protocol";
import { programUri } from "../debug/launch";
import type { Run, Runs } from "../debug/runs";
import type { LanguageServer } from "../lsp/languageServer";
import { isProgram } from "../programs";
import { coalesced } from "./coalesce";
import { Connection } from "./connection";

/** The most blocks to lay out at once. A larger program shows the part near the cursor. */
const LIMIT = 120;
/** Blank lines and comments belong to no block, so a cursor within this many lines of one counts. */
const NEAR = 3;
const PAUSE_MS = 100;

export class FlowGraphPanel {
  private panel: vscode.WebviewPanel | undefined;
  private page: Connection<"flowGraph"> | undefined;
  private source: { document: vscode.TextDocument; position: vscode.Position } | undefined;
  private readonly refresh = coalesced(
    () => this.fetch(),
    (error) => this.page?.update({ graph: { error: messageOf(error) } }),
  );

  constructor(
    private readonly server: LanguageServer,
    private readonly runs: Runs,
    private readonly assets: vscode.Uri,
  ) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      { dispose: () => void this.panel?.dispose() },
      this.runs.onDidChange(this.refresh),
      this.server.onDidChangeStatus(this.refresh),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (isProgram(document) && contentChanges.length > 0) this.refresh();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("pentaglot.dialects")) this.refresh();
      }),
    );
  }

  show(document: vscode.TextDocument): void {
    const editor = vscode.window.visibleTextEditors.find((each) => each.document === document);
    this.source = { document, position: editor?.selection.active ?? new vscode.Position(0, 0) };
    if (this.panel) this.panel.reveal(this.panel.viewColumn, true);
    else this.createPanel();
    this.refresh();
  }

  private createPanel(): void {
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = (this.panel = vscode.window.createWebviewPanel("pentaglot.flowGraph", "Flow", beside));
    this.page = new Connection("flowGraph", panel, this.assets, { ready: this.refresh });
    panel.onDidDispose(() => (this.panel = this.page = undefined));
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isProgram(editor.document)) return;
    this.source = { document: editor.document, position: editor.selection.active };
    this.refresh();
  }

  private async fetch(): Promise<void> {
    const { page } = this;
    if (!page?.isVisible) return;
    await pause(PAUSE_MS);
    if (!this.source || !this.panel) return;
    const { document, position } = this.source;
    const cursor = placeOf(document, position);
    this.panel.title = `Flow: ${path.basename(document.fileName)}`;
    const run = this.runs.current;
    const ofRun = run?.status === "paused" ? await graphOfRun(run, cursor) : undefined;
    const graph = ofRun?.graph ?? (await this.server.flowGraph(document, position, LIMIT));
    page.update({ graph, cursor, execution: ofRun?.execution ?? null });
  }
}

/** The part around the present statement. Undefined if the cursor is elsewhere, or the text has been edited. */
async function graphOfRun(run: Run, cursor: Place): Promise<FlowGraphState | undefined> {
  const answer = await run.request<Graph>("pentaglot/flowGraph", { limit: LIMIT }).catch(() => undefined);
  if (!answer) return undefined;
  const graph = { ...answer, blocks: answer.blocks.map(byUri) };
  const isNear = ({ path, line, endLine }: Block) =>
    path === cursor.path &&
    (graph.blocks.length === graph.total || (line - NEAR <= cursor.line && cursor.line <= endLine + NEAR));
  if (!graph.blocks.some(isNear) || graph.blocks.some(({ path }) => run.edited.has(path))) return undefined;
  return { graph, execution: graph.blocks.find(({ id }) => id === graph.current) };
}

/** The view compares places, so all are spelt as the language server's are. */
function byUri(block: Block): Block {
  return { ...block, path: programUri(block.path, "").toString() };
}

function placeOf({ uri }: vscode.TextDocument, position: vscode.Position): Place {
  return { path: uri.toString(), line: position.line + 1 };
}
