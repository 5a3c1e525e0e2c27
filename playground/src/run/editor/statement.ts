/** The highlight on the statement where the run is paused, in whichever file. */
import * as monaco from "../../editor/monaco.ts";
import type { Session } from "../adapter/session.ts";

export function highlightStatement(
  editor: monaco.editor.IStandaloneCodeEditor,
  session: Session,
  showFile: (path: string) => void,
): void {
  let clear: (() => void) | undefined;
  session.on("changed", () => {
    const { frame, frames, stop } = session;
    clear?.();
    if (!frame?.source?.path) return;
    showFile(frame.source.path);
    const model = editor.getModel();
    if (model?.uri.path !== frame.source.path) return;
    const { line, column, endLine = line, endColumn = column } = frame;
    const range = new monaco.Range(line, column, endLine, endColumn);
    const kind =
      frame !== frames[0] ? "run-caller" : stop?.reason === "exception" ? "run-fault" : "run-present";
    const first = range.collapseToStart();
    const ids = model.deltaDecorations(
      [],
      [
        { range, options: { className: `run-statement ${kind}` } },
        { range: first, options: { isWholeLine: true, className: `run-line ${kind}` } },
        { range: first, options: { glyphMarginClassName: "run-arrow", zIndex: 1 } },
      ],
    );
    clear = () => model.isDisposed() || model.deltaDecorations(ids, []);
    editor.revealRangeInCenterIfOutsideViewport(first, monaco.editor.ScrollType.Immediate);
  });
}
