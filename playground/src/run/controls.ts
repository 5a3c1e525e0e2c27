/** The buttons and keys that start, move and stop a run, and the line that says how it stands. */
import { html, iconButton, setText, svg } from "../../../views/src/dom.ts";
import type { Move, Session } from "./adapter/session.ts";

const PLAY = "M5 3v10l8-5z";
const BUG =
  "M5 6.5a3 3 0 0 1 6 0V10a3 3 0 0 1-6 0zM5 6.5h6M2.5 9H5M11 9h2.5M3 4.5l2 2M13 4.5l-2 2M3 13.5l2.3-2M13 13.5l-2.3-2";
const SQUARE = "M4 4h8v8H4z";
const DOT = "M8 12.4a.6.6 0 1 0 0 1.2.6.6 0 0 0 0-1.2";

const MOVES: [move: Move, name: string, keys: string, icon: string][] = [
  ["reverseContinue", "Reverse", "Alt+F5", "M13 3v10M10 3.5v9L3 8z"],
  ["stepBack", "Step back", "Shift+F10", `M13.5 9a5.7 5.7 0 0 0-10.7-1.5M2.5 4v3.7h3.7${DOT}`],
  ["next", "Step over", "F10", `M2.5 9a5.7 5.7 0 0 1 10.7-1.5M13.5 4v3.7H9.8${DOT}`],
  ["stepIn", "Step into", "F11", `M8 2v7.5M4.5 6 8 9.5 11.5 6${DOT}`],
  ["stepOut", "Step out", "Shift+F11", `M8 9.5V2M4.5 5.5 8 2l3.5 3.5${DOT}`],
  ["continue", "Continue", "F5", "M3 3v10M6 3.5v9L13 8z"],
];

export interface Controls {
  /** Run, Debug and Stop. */
  starters: HTMLElement[];
  /** The debugger's moves and the status. */
  bar: HTMLElement;
}

export function createControls(session: Session, start: (noDebug: boolean) => void): Controls {
  const actions = new Map<string, () => void>([
    ["Ctrl+F5", () => start(true)],
    ["Ctrl+Enter", () => start(true)],
    ["Shift+F5", () => session.end("Stopped")],
    ["Ctrl+Shift+F5", () => session.launch && void session.start(session.launch)],
  ]);
  const debugKeys = new Map<string, () => void>([["F6", () => session.pause()]]);

  const stop = labelled("Stop", "Shift+F5", SQUARE, () => session.end("Stopped"));
  const run = labelled("Run", "Ctrl+Enter", PLAY, () => start(true));
  const debug = labelled("Debug", "F5", BUG, () => start(false));
  run.classList.add("primary");

  const moves = MOVES.map(([move, name, keys, icon]) => {
    debugKeys.set(keys, () => session.move(move));
    return withKeys(
      iconButton(name, icon, () => session.move(move)),
      name,
      keys,
    );
  });
  const pause = withKeys(
    iconButton("Pause", "M5.5 3.5v9M10.5 3.5v9", () => session.pause()),
    "Pause",
    "F6",
  );
  const group = html(
    "div",
    { class: "pg-buttons", role: "group", "aria-label": "Debugger" },
    ...moves,
    pause,
  );
  const status = html("span", { class: "run-status", role: "status" });

  function draw(): void {
    group.hidden = !session.isDebugging;
    // A button that is really disabled would drop the keyboard's focus.
    stop.ariaDisabled = String(session.status === "ended");
    pause.ariaDisabled = String(session.status !== "running" || session.isStarting);
    for (const button of moves) button.ariaDisabled = String(session.isStarting);
    setText(status, describe(session));
    status.classList.toggle("run-stderr", session.stop?.reason === "exception");
  }

  const onKey = (event: KeyboardEvent) => {
    const held = [
      (event.ctrlKey || event.metaKey) && "Ctrl",
      event.altKey && "Alt",
      event.shiftKey && "Shift",
    ];
    const keys = [...held.filter(Boolean), event.key].join("+");
    const action =
      (session.isDebugging ? debugKeys.get(keys) : undefined) ??
      (keys === "F5" ? () => start(false) : actions.get(keys));
    if (!action || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    if (!(event.repeat && keys.endsWith("F5"))) action();
  };
  window.addEventListener("keydown", onKey, { capture: true });
  session.on("changed", draw);
  draw();
  return { starters: [run, debug, stop], bar: html("div", { class: "pg-view run-bar" }, group, status) };
}

function labelled(name: string, keys: string, path: string, action: () => void): HTMLElement {
  const icon = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path }));
  const button = html("button", { type: "button", class: "button run-starter" }, icon, name);
  button.addEventListener("click", action);
  return withKeys(button, name, keys);
}

function withKeys(button: HTMLElement, name: string, keys: string): HTMLElement {
  button.title = `${name} (${keys})`;
  button.ariaKeyShortcuts = keys.replace("Ctrl", "Control");
  return button;
}

function describe({ status, isStarting, outcome, stop, frame }: Session): string {
  if (status === "ended") return outcome || "Ready";
  if (status === "running") return isStarting ? "Starting…" : "Running";
  if (stop?.reason === "exit") return "Finished. Step back to explore the run.";
  const place = `${frame?.source?.name}:${frame?.line}`;
  return stop?.reason === "exception" ? `Paused at ${place}: ${stop.text}` : `Paused at ${place}`;
}
