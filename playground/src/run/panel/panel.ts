/** The panel beside the editor: the output or the flow graph above, and the debugger's views below. */
import { html } from "../../../../views/src/dom.ts";
import { type Host, mountHistory, mountOutput, mountTimeline } from "../../../../views/src/index.ts";
import type { App } from "../../app.ts";
import type { Session } from "../adapter/session.ts";
import { Console, type Reveal } from "./console.ts";
import { followFlowGraph } from "./graph.ts";
import { createScreen } from "./screen.ts";
import { createStack } from "./stack.ts";
import { Tabs } from "./tabs.ts";
import { Variables } from "./variables.ts";

export function createPanel(app: App, session: Session, bar: HTMLElement, reveal: Reveal): HTMLElement {
  const host: Host = {
    request: (command, args, signal) => session.request(command, args, signal),
    reveal: (path, line) => app.files.open(path, line),
  };
  const [upper, lower] = [createUpper(app, session, host, reveal), createLower(session, host)];
  const panel = html("div", { class: "run-panel run-unused" }, bar, upper, lower);
  lower.hidden = true;
  session.on("changed", () => {
    lower.hidden = !session.isDebugging;
    panel.classList.toggle("run-unused", !session.launch);
    panel.classList.toggle("run-debugging", session.isDebugging);
  });
  return panel;
}

function createUpper(app: App, session: Session, host: Host, reveal: Reveal): HTMLElement {
  const showOutput = () => tabs.select("Output");
  const graph = html("div");
  const output = html(
    "div",
    { class: "run-output" },
    createScreen(session, host),
    new Console(session, reveal, showOutput).element,
  );
  const refreshGraph = followFlowGraph(graph, host, app, session);
  const tabs = new Tabs("The program", { Output: output, "Flow graph": graph }, refreshGraph);
  session.on("cleared", showOutput);
  session.on("failed", showOutput);
  return tabs.element;
}

function createLower(session: Session, host: Host): HTMLElement {
  const [track, writes, lines] = [html("div"), html("div"), html("div")];
  const timeline = mountTimeline(track, host);
  const history = mountHistory(writes, host);
  const printed = mountOutput(lines, host);
  const variables = new Variables(session, (expression) => {
    tabs.select("History");
    update(expression);
    writes.querySelector("input")?.focus();
  });
  const tabs = new Tabs(
    "The debugger",
    { Variables: variables.element, "Call stack": createStack(session), History: writes, Printed: lines },
    () => update(),
  );

  /** A hidden view is not told of a pause, since it would search the whole run. */
  function update(expression?: string): void {
    const { status, frame, isDebugging } = session;
    if (!isDebugging && status !== "ended") return;
    timeline.update({ status });
    if (status !== "paused" || tabs.shows("Printed")) printed.update({ status });
    if (status !== "paused" || tabs.shows("History"))
      history.update({ status, frameId: frame?.id, expression });
  }

  session.on("changed", () => update());
  return html("div", { class: "run-debugger" }, track, tabs.element);
}
