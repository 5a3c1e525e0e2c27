/** The screen of a machine that has one, with keys for a device that has no keyboard. */
import { html, iconButton } from "../../../../views/src/dom.ts";
import { type Host, mountScreen, type Screen } from "../../../../views/src/index.ts";
import type { Session } from "../adapter/session.ts";

const TOUCH_KEYS: [code: string, name: string, icon: string][] = [
  ["ArrowLeft", "Left", "M10 4 6 8l4 4"],
  ["ArrowUp", "Up", "M4 10l4-4 4 4"],
  ["ArrowDown", "Down", "M4 6l4 4 4-4"],
  ["ArrowRight", "Right", "M6 4l4 4-4 4"],
  ["Space", "Space", "M2.5 7v3h11V7"],
  ["Enter", "Enter", "M13 4v5H3.5M6 6.5 3.5 9 6 11.5"],
];

export function createScreen(session: Session, host: Host): HTMLElement {
  const stage = html("div", { class: "run-stage" });
  const keys = html("div", { class: "pg-view run-keys", role: "group", "aria-label": "Keys" });
  const element = html("div", { class: "run-screen", hidden: "" }, stage, keys);
  const view = mountScreen(stage, host);
  let screen: Screen | undefined;
  let wasRunning = false;
  const update = () => view.update({ status: session.status, screen });
  const show = (next: Screen | undefined) => {
    screen = next;
    element.hidden = !next;
    update();
  };
  // What is typed as the program ends is refused, and that needs no message.
  const send = (command: string, args: object) => void session.request(command, args).catch(() => undefined);

  for (const [code, name, icon] of TOUCH_KEYS) {
    let isDown = false;
    const press = (down: boolean) => {
      if (down !== isDown) send("pentaglot/key", { code, down });
      isDown = down;
    };
    const button = iconButton(`${name} key`, icon, () => undefined);
    button.addEventListener("pointerdown", () => press(true));
    for (const end of ["pointerup", "pointercancel", "pointerleave"])
      button.addEventListener(end, () => press(false));
    // A click that no pointer made, as from a screen reader.
    button.addEventListener("click", ({ detail }) => detail === 0 && [true, false].forEach(press));
    keys.append(button);
  }
  const letters = html("input", {
    type: "text",
    class: "pg-field",
    placeholder: "abc",
    "aria-label": "Other keys",
    autocapitalize: "off",
    autocomplete: "off",
  });
  letters.addEventListener("input", () => {
    send("pentaglot/input", { text: letters.value });
    letters.value = "";
  });
  keys.append(letters);

  // The adapter refuses if the language has no screen.
  session.on("configuring", () => session.request<Screen>("pentaglot/screen").then(show, () => undefined));
  session.on("pentaglot/screen", show);
  session.on("cleared", () => show(undefined));
  session.on("changed", () => {
    const isRunning = session.status === "running" && !session.isStarting;
    if (screen && isRunning && !wasRunning) view.focus();
    wasRunning = isRunning;
    update();
  });
  new MutationObserver(update).observe(document.documentElement, { attributes: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", update);
  return element;
}
