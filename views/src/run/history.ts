/** The history of a value: every write of it, as a list and, if it is numeric, a plot. */
import { ask, messageOf } from "../adapter";
import { html, iconButton, Note, onKeys } from "../dom";
import { counted, grouped } from "../numbers";
import type { HistoryState, Host, Page, View, Write } from "../protocol";
import { MomentList } from "./list";
import { Pages } from "./pages";
import { Plot } from "./plot";
import { Run } from "./run";

const PLOTTED_WRITES = 600;
const HINT = "Enter a variable, bank or cell to see every write of it.";

export function mountHistory(element: HTMLElement, host: Host): View<HistoryState> {
  const mounted = new AbortController();
  let expression = "";
  let frameId: number | undefined;
  let query = new AbortController();
  let isAsked = false;

  const run = new Run(host, (isNew) => {
    if (run.status !== "paused" || isNew || isAsked) void search();
    else list.follow();
    plot.follow();
  });
  const list = new MomentList("Writes", run, cells, mounted.signal);
  const plot = new Plot(run, mounted.signal);
  const summary = new Note();
  const box = html("input", {
    type: "text",
    class: "pg-field",
    placeholder: "Variable, bank or cell",
    "aria-label": "Expression",
    spellcheck: "false",
  });
  const find = iconButton(
    "Show history",
    "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14",
    submit,
  );
  const cancel = iconButton("Cancel", "M4 4l8 8M12 4l-8 8", stop);
  const toolbar = html("div", { class: "pg-toolbar" }, box, find, cancel, summary.element);
  const root = html(
    "div",
    { class: "pg-view pg-history" },
    toolbar,
    run.note.element,
    plot.element,
    list.element,
  );

  function submit(): void {
    expression = box.value.trim();
    clear();
    void search();
  }

  function stop(): void {
    if (cancel.hidden) return;
    query.abort();
    box.focus();
    finish("Cancelled.");
  }

  function clear(): void {
    list.show(undefined);
    plot.show([], 0);
  }

  function finish(text: string, isError = false): void {
    cancel.hidden = true;
    summary.say(text, isError);
  }

  async function search(): Promise<void> {
    isAsked = false;
    query.abort();
    query = new AbortController();
    if (run.status === "ended") clear();
    if (run.status !== "paused" || !expression) {
      finish(run.status === "paused" ? HINT : "");
      return;
    }
    const signal = AbortSignal.any([query.signal, run.signal]);
    const { step } = run.timeline;
    // After a seek the frame is another one. Without a frame, the adapter keeps to the variable that it found.
    const frame = () => (run.timeline.step === step ? frameId : undefined);
    // An expression such as `a[i]` can name another cell after a seek, so later pages ask for the first one's.
    let again = false;
    const history = (args: Page | { sample: number }) => {
      const answer = ask(host, "history", { expression, frameId: frame(), again, ...args }, signal);
      again = true;
      return answer;
    };
    const pages = new Pages(async (start, count): Promise<{ total: number; items: Write[] }> => {
      const { total, writes } = await history({ start, count });
      signal.throwIfAborted();
      return { total, items: writes };
    });
    cancel.hidden = false;
    summary.say("Searching the run…");
    try {
      await pages.get(0);
      const { writes } = await history({ sample: PLOTTED_WRITES });
      plot.show(writes, pages.total);
      finish(pages.total ? counted(pages.total, "write") : "No writes so far.");
      list.show(pages);
    } catch (error) {
      if (signal.aborted) return;
      clear();
      finish(messageOf(error), true);
    }
  }

  onKeys(box, { Enter: submit, Escape: stop });
  element.append(root);
  void search();

  return {
    update(state) {
      frameId = state.frameId;
      if (state.expression !== undefined) {
        expression = box.value = state.expression;
        isAsked = true;
        query.abort();
        clear();
      }
      run.update(state.status);
    },
    dispose() {
      run.dispose();
      mounted.abort();
      root.remove();
    },
  };
}

function cells({ step, path, line, value }: Write): HTMLElement[] {
  const file = path.split(/[\\/]/).at(-1) ?? path;
  return [
    html("span", { class: "pg-value", title: value }, value),
    html(
      "span",
      { class: "pg-aside pg-place", title: `${path}:${line}` },
      html("span", {}, file),
      `:${line}`,
    ),
    html("span", { class: "pg-aside pg-step" }, `step ${grouped(step)}`),
  ];
}
