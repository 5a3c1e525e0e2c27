/** Running and debugging, both through the debug adapter. */
import "./run.css";
import type { App } from "../app.ts";
import * as monaco from "../editor/monaco.ts";
import { type Launch, Session } from "./adapter/session.ts";
import { createControls } from "./controls.ts";
import { Breakpoints } from "./editor/breakpoints.ts";
import { showCounts } from "./editor/margin.ts";
import { highlightStatement } from "./editor/statement.ts";
import { createPanel } from "./panel/panel.ts";

export function installRunning(app: App): void {
  const { editor, files, slots } = app;
  const session = new Session(
    () => app.startWorker("dap"),
    () => files.texts(),
  );

  function start(launch: Partial<Launch>): void {
    void session.start({ program: files.main, defaultDialect: files.dialect, noDebug: false, ...launch });
  }

  function reveal(path: string, lineNumber: number, column = 1): void {
    if (!files.model(path)) return;
    files.open(path, lineNumber);
    editor.setPosition({ lineNumber, column });
    editor.focus();
  }

  // This comes first, so that the other listeners find `edited` up to date.
  files.onChange((change) => {
    if (change === "program") session.clear();
    else if (change === "text" || change === "files") session.noticeEdits();
  });
  void app.checked.then(() => {
    const prepare = () => session.prepare(files.language);
    files.onChange((change) => change === "text" || prepare());
    session.on("changed", prepare);
    prepare();
  });
  const { starters, bar } = createControls(session, (noDebug) => start({ noDebug }));
  slots.toolbar.append(...starters);
  slots.panel.append(createPanel(app, session, bar, reveal));
  new Breakpoints(editor, files, session);
  highlightStatement(editor, session, (path) => files.open(path));
  showCounts(editor, session);
  session.on("pentaglot/rejected", ({ path, line, column }) => reveal(path, line, column));

  const pathOf = (uri: string) => monaco.Uri.parse(uri).path;
  app.onCommand("pentaglot.run", (uri) => start({ program: pathOf(uri), noDebug: true }));
  for (const command of ["pentaglot.debug", "pentaglot.debugTrial", "pentaglot.explore"] as const) {
    app.onCommand(command, (uri, launch) => start({ ...launch, program: pathOf(uri) }));
  }
}
