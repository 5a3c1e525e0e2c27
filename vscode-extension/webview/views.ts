/** The script of every view's page. It mounts the view that the page names, with the extension as its host. */
import * as views from "../../views/src/index";
import type { FromPage, States, ToPage, ViewName } from "../src/views/protocol";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

type View = views.View<States[ViewName]> & { focus?(): void };

const MOUNTS: Record<ViewName, (element: HTMLElement, host: views.Host) => View> = {
  screen: views.mountScreen,
  flowGraph: views.mountFlowGraph,
  timeline: views.mountTimeline,
  output: views.mountOutput,
  history: views.mountHistory,
};

const extension = acquireVsCodeApi();
const waiting = new Map<number, { resolve(body: unknown): void; reject(error: Error): void }>();
let lastId = 0;

const name = document.body.dataset.view as ViewName;
const view = MOUNTS[name](document.body, {
  request: (command, args, signal) =>
    new Promise((resolve, reject) => {
      const id = ++lastId;
      waiting.set(id, { resolve, reject });
      extension.postMessage({ type: "request", id, command, args });
      signal?.addEventListener("abort", () => {
        if (waiting.has(id)) extension.postMessage({ type: "cancel", id });
      });
    }),
  reveal: (path, line) => extension.postMessage({ type: "reveal", path, line }),
});
let state: States[ViewName] | undefined;

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.type === "state") {
    view.update((state = data.state));
    return;
  }
  if (data.error === undefined) waiting.get(data.id)?.resolve(data.body);
  else waiting.get(data.id)?.reject(new Error(data.error));
  waiting.delete(data.id);
});

// The screen's canvas holds the old colours when VS Code writes a new theme into the root element's style.
if (name === "screen") {
  const redraw = new MutationObserver(() => state && view.update(state));
  redraw.observe(document.documentElement, { attributeFilter: ["style"] });
}

function takeFocus(): void {
  if (document.activeElement === document.body) view.focus?.();
}

window.addEventListener("focus", takeFocus);
if (document.hasFocus()) takeFocus();
extension.postMessage({ type: "ready" });
