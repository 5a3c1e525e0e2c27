/** A file's breakpoints. They are decorations of its model, so they follow edits. */
import * as monaco from "../editor/monaco.ts";

type Model = monaco.editor.ITextModel;

export interface Breakpoint {
  line: number;
  condition?: string;
  /** Why the adapter could not place it. */
  problem?: string;
}

/** By the id of their decoration. */
const byModel = new WeakMap<Model, Map<string, Breakpoint>>();

/** Of those that an edit has brought to one line, the last is kept. */
export function breakpointsOf(model: Model): Breakpoint[] {
  const byLine = new Map<number, Breakpoint>();
  for (const [id, breakpoint] of byModel.get(model) ?? []) {
    const line = model.getDecorationRange(id)?.startLineNumber;
    if (line) byLine.set(line, { ...breakpoint, line });
  }
  return [...byLine.values()];
}

export function placeBreakpoints(model: Model, wanted: Breakpoint[]): void {
  const breakpoints = wanted.filter(({ line }) => line >= 1 && line <= model.getLineCount());
  const decorations = breakpoints.map(({ line, condition, problem }) => {
    const column = model.getLineFirstNonWhitespaceColumn(line) || 1;
    const words =
      problem ?? (condition ? `Stops when ${condition}` : "Breakpoint. Shift+click adds a condition.");
    return {
      range: new monaco.Range(line, column, line, column + 1),
      options: {
        glyphMarginClassName: `run-breakpoint${condition ? " run-conditional" : ""}${problem ? " run-unplaced" : ""}`,
        glyphMarginHoverMessage: { value: words.replace(/[!-/:-@[-`{-~]/g, "\\$&") },
        stickiness: monaco.editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges,
      },
    };
  });
  const ids = model.deltaDecorations([...(byModel.get(model)?.keys() ?? [])], decorations);
  byModel.set(model, new Map(breakpoints.map((each, index) => [ids[index] ?? "", each])));
}
