/** Counts in the editor's margin, with heat, and the dimming of lines that have not run. */
import * as vscode from "vscode";
import { HEAT_LEVELS, type MarginLabel, marginLabels } from "../../../views/src/counts";
import type { Counts } from "../../../views/src/protocol";
import { programUri } from "../debug/launch";
import type { Runs } from "../debug/runs";
import { coalesced } from "./coalesce";

/** VS Code makes a style rule for each label, so only the lines near the visible ones get one. */
const SPARE_LINES = 100;
const NO_BREAK_SPACE = "\u00a0";

export class Margin {
  /** By the URI of a document, and then by line, counted from 0. */
  private labels = new Map<string, Map<number, MarginLabel>>();
  private readonly column = vscode.window.createTextEditorDecorationType({
    before: { width: "6ch", margin: "0 1ch 0 0", height: "100%" },
  });
  private readonly dimmed = vscode.window.createTextEditorDecorationType({ opacity: "0.5" });
  private readonly refresh: () => void;

  constructor(
    private readonly runs: Runs,
    log: vscode.LogOutputChannel,
  ) {
    this.refresh = coalesced(
      () => this.fetch(),
      (error) => log.debug("There are no counts.", error),
    );
  }

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      this.column,
      this.dimmed,
      this.runs.onDidChange(this.refresh),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("pentaglot.counts")) this.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && this.labels.delete(document.uri.toString())) this.drawAll();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => this.drawAll()),
      vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
        if (this.labels.has(textEditor.document.uri.toString())) this.draw(textEditor);
      }),
    );
  }

  /** The counts stay while the program runs, or the text would jump sideways at each stop. */
  private async fetch(): Promise<void> {
    const run = vscode.workspace.getConfiguration("pentaglot").get("counts") ? this.runs.current : undefined;
    if (run?.status === "running") return;
    const counts = (await run?.request<Counts>("pentaglot/counts")) ?? { files: [] };
    this.labels.clear();
    for (const [path, labels] of marginLabels(counts)) {
      const uri = programUri(path, "").toString();
      if (!run?.edited.has(uri)) this.labels.set(uri, new Map(labels.map((each) => [each.line - 1, each])));
    }
    this.drawAll();
  }

  private drawAll(): void {
    for (const editor of vscode.window.visibleTextEditors) this.draw(editor);
  }

  private draw(editor: vscode.TextEditor): void {
    const labels = this.labels.get(editor.document.uri.toString());
    const lines = labels ? linesNearView(editor) : [];
    editor.setDecorations(
      this.column,
      lines.map((line) => ({
        range: new vscode.Range(line, 0, line, 0),
        renderOptions: { before: cell(labels?.get(line)) },
      })),
    );
    editor.setDecorations(
      this.dimmed,
      lines
        .filter((line) => labels?.get(line)?.count === 0)
        .map((line) => editor.document.lineAt(line).range),
    );
  }
}

function linesNearView({ visibleRanges, document }: vscode.TextEditor): number[] {
  const lines = new Set<number>();
  for (const { start, end } of visibleRanges) {
    const last = Math.min(end.line + SPARE_LINES, document.lineCount - 1);
    for (let line = Math.max(start.line - SPARE_LINES, 0); line <= last; line++) lines.add(line);
  }
  return [...lines];
}

/** A line with no statement gets an empty cell, which keeps the text aligned. */
function cell(label: MarginLabel | undefined): vscode.ThemableDecorationAttachmentRenderOptions {
  const heat = label?.heat ?? 0;
  return {
    contentText: (label?.label ?? "").padStart(5, NO_BREAK_SPACE),
    color: new vscode.ThemeColor(heat ? "editor.foreground" : "editorLineNumber.foreground"),
    backgroundColor: `rgba(240, 110, 30, ${(0.5 * heat) / HEAT_LEVELS})`,
  };
}
