/** The program's output. A line seeks to the moment that printed it. */
import { ask, Latest } from "../adapter";
import { html } from "../dom";
import { grouped } from "../numbers";
import type { Host, OutputLine, RunState, View } from "../protocol";
import { MomentList } from "./list";
import { Pages } from "./pages";
import { Run } from "./run";

export function mountOutput(element: HTMLElement, host: Host): View<RunState> {
  const mounted = new AbortController();
  const run = new Run(host, (isNew) => {
    if (run.status === "ended") list.show(undefined);
    else if (isNew) reads.push(run.signal);
    else list.follow();
  });
  const list = new MomentList("Output", run, cells, mounted.signal);
  const reads = new Latest<AbortSignal>(async (signal) => {
    const pages = new Pages(async (start, count) => {
      const { total, lines } = await ask(host, "output", { start, count }, signal);
      return { total, items: lines };
    });
    await pages.get(0);
    list.show(pages);
  }, run.fail);
  const empty = html("div", { class: "pg-note pg-empty" }, "The program has printed nothing.");
  const root = html("div", { class: "pg-view" }, run.note.element, list.element, empty);
  list.show(undefined);
  element.append(root);

  return {
    update: ({ status }) => run.update(status),
    dispose() {
      run.dispose();
      mounted.abort();
      root.remove();
    },
  };
}

function cells({ step, text }: OutputLine): HTMLElement[] {
  return [
    html("span", { class: "pg-value", title: text }, text),
    html("span", { class: "pg-aside" }, `step ${grouped(step)}`),
  ];
}
