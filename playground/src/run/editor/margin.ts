/** Counts in the editor's margin, with heat. */
import { Latest } from "../../../../views/src/adapter.ts";
import { html } from "../../../../views/src/dom.ts";
import { type Counts, HEAT_LEVELS, type MarginLabel, marginLabels } from "../../../../views/src/index.ts";
import * as monaco from "../../editor/monaco.ts";
import type { Session } from "../adapter/session.ts";

const WIDTH = 40;

export function showCounts(editor: monaco.editor.IStandaloneCodeEditor, session: Session): void {
  const column = html("div", { class: "run-counts", "aria-hidden": "true" });
  const usualWidth = editor.getRawOptions().lineDecorationsWidth ?? 10;
  let labels = new Map<string, MarginLabel[]>();
  editor.addOverlayWidget({ getId: () => "counts", getDomNode: () => column, getPosition: () => null });

  function draw(): void {
    const path = editor.getModel()?.uri.path ?? "";
    const ranges = editor.getVisibleRanges();
    const cells = (session.edited.has(path) ? [] : (labels.get(path) ?? []))
      .filter(({ line }) =>
        ranges.some((range) => range.startLineNumber - 1 <= line && line <= range.endLineNumber + 1),
      )
      .map(({ line, label, heat }) => {
        const cell = html("div", { "data-line": line }, label);
        cell.style.top = `${editor.getTopForLineNumber(line) - editor.getScrollTop()}px`;
        cell.style.setProperty("--heat", `${(50 * heat) / HEAT_LEVELS}%`);
        return cell;
      });
    const { contentLeft, height } = editor.getLayoutInfo();
    Object.assign(column.style, {
      left: `${contentLeft - WIDTH - 6}px`,
      width: `${WIDTH}px`,
      height: `${height}px`,
      lineHeight: `${editor.getOption(monaco.editor.EditorOption.lineHeight)}px`,
    });
    column.replaceChildren(...cells);
  }

  const reads = new Latest<void>(
    async () => {
      const counts = await session.request<Counts>("pentaglot/counts");
      if (session.status === "paused") labels = marginLabels(counts);
      draw();
    },
    () => undefined, // The run is over, or its past has changed and the next stop asks again.
  );
  session.on("changed", () => {
    // The room stays while the program runs, or the text would jump sideways at each stop.
    editor.updateOptions({ lineDecorationsWidth: session.isDebugging ? WIDTH + 10 : usualWidth });
    if (session.status === "paused") reads.push();
    else labels.clear();
    draw();
  });
  editor.onDidScrollChange(draw);
  editor.onDidLayoutChange(draw);
  editor.onDidContentSizeChange(draw);
  editor.onDidChangeModel(draw);
  editor.onDidChangeModelContent(draw);
}
