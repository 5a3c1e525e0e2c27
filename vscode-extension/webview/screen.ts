/** The script of the screen's page. */
import { mountScreen } from "../../views/src/screen/view";
import type { FromPage, ToPage } from "../src/screen/protocol";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const extension = acquireVsCodeApi();
const view = mountScreen(document.body, {
  request(command, args) {
    extension.postMessage({ command, args });
    return Promise.resolve();
  },
  reveal: () => undefined,
});
let state: ToPage = { status: "running", screen: undefined };

window.addEventListener("focus", () => {
  if (document.activeElement === document.body) view.focus();
});
window.addEventListener("message", (event: MessageEvent<ToPage>) => {
  state = event.data;
  view.update(state);
});
// VS Code writes a new theme's colours into the root element's style.
new MutationObserver(() => view.update(state)).observe(document.documentElement, {
  attributeFilter: ["style"],
});

if (document.hasFocus()) view.focus();
extension.postMessage("ready");
