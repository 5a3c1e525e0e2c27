/** Blizzard 4's screen, LEDs, switches and speed. */
import { ask } from "../adapter";
import { html, onResize, uniqueId } from "../dom";
import type { Host, Requests, Screen, ScreenState, View } from "../protocol";
import { Keyboard } from "./keyboard";
import { crispSize, unpackPixels } from "./picture";
import { speeds } from "./speeds";

const BITS = Array.from({ length: 16 }, (_, index) => 15 - index);

/** The picture is a canvas, so a change of theme shows at the next `update`. */
export function mountScreen(element: HTMLElement, host: Host): View<ScreenState> & { focus(): void } {
  const canvas = html("canvas", {
    width: 128,
    height: 128,
    tabindex: 0,
    role: "application",
    "aria-label": "Blizzard 4 screen. Keys go to the program; Shift+Tab leaves.",
  });
  const stage = html("div", { class: "pg-stage" }, canvas);
  const leds = html("div", { class: "pg-leds" });
  const switches = html("div", { class: "pg-switches" });
  const speed = html("select", { id: uniqueId(), class: "pg-field" });
  const statusLine = html("span", { role: "status" });
  const controls = html(
    "div",
    { class: "pg-controls" },
    html("span", {}, "LEDs"),
    leds,
    html("span", {}, "Switches"),
    switches,
    html("label", { for: speed.id }, "Speed"),
    html("div", { class: "pg-footer" }, speed, statusLine),
  );
  const root = html("div", { class: "pg-view pg-screen" }, stage, controls);
  const keyboard = new Keyboard((code, down) => send("key", { code, down }));
  const mounted = new AbortController();

  let state: ScreenState = { status: "running", screen: undefined };
  let drawn: Screen | undefined;
  let frameRequested = false;

  /** Input is refused only when the program has just ended, which the status line says. */
  function send<Name extends keyof Requests>(name: Name, args: Requests[Name]["args"]): void {
    ask(host, name, args).catch(() => undefined);
  }

  /** Pictures may come faster than the display refreshes; only the newest is drawn. */
  function requestDraw(): void {
    if (frameRequested) return;
    frameRequested = true;
    requestAnimationFrame(() => {
      frameRequested = false;
      draw(state);
    });
  }

  function draw({ status, screen }: ScreenState): void {
    drawPicture(screen);
    if (screen) {
      drawLeds(screen.leds);
      // Otherwise a picture that was already on its way would undo what the user has just chosen.
      if (screen.switches.join() !== drawn?.switches.join()) drawSwitches(screen.switches);
      if (screen.clock !== drawn?.clock) drawSpeeds(screen);
    }
    drawn = screen;
    for (const control of [speed, ...switches.querySelectorAll("input")])
      control.disabled = status === "ended";
    const hasKeys = document.hasFocus() && document.activeElement === canvas;
    const running = hasKeys ? "Running" : "Click the screen to play";
    const text = { running, paused: "Paused", ended: "Ended" }[status];
    if (statusLine.textContent !== text) statusLine.textContent = text;
  }

  function drawPicture(screen: Screen | undefined): void {
    const { width, height } = screen ?? canvas;
    Object.assign(canvas, { width, height }); // This also clears it.
    const context = canvas.getContext("2d");
    if (!screen || !context) return;
    context.putImageData(new ImageData(unpackPixels(screen.pixels, width * height), width, height), 0, 0);
    context.globalCompositeOperation = "source-in";
    context.fillStyle = getComputedStyle(canvas).color;
    context.fillRect(0, 0, width, height);
  }

  /** Calls `update` on each bit's cell, making the cells first if the number of rows has changed. */
  function drawBits(
    grid: HTMLElement,
    rows: number[],
    create: (row: number, bit: number) => HTMLElement,
    update: (cell: Element, on: boolean) => void,
  ): void {
    if (grid.childElementCount !== rows.length * BITS.length) {
      grid.replaceChildren(...rows.flatMap((_, row) => BITS.map((bit) => create(row, bit))));
    }
    const values = rows.flatMap((word) => BITS.map((bit) => ((word >> bit) & 1) === 1));
    Array.from(grid.children).forEach((cell, index) => update(cell, values[index] === true));
  }

  function drawLeds(rows: number[]): void {
    const create = (row: number, bit: number) =>
      Object.assign(document.createElement("span"), { title: `io.out${row + 1}, bit ${bit}` });
    drawBits(leds, rows, create, (led, on) => led.classList.toggle("lit", on));
  }

  function drawSwitches(rows: number[]): void {
    drawBits(switches, rows, createSwitch, (box, on) => Object.assign(box, { checked: on }));
  }

  function createSwitch(row: number, bit: number): HTMLElement {
    const box = document.createElement("input");
    Object.assign(box, {
      type: "checkbox",
      name: `row${row}`,
      value: 1 << bit,
      title: `io.inp${row + 1}, bit ${bit}`,
    });
    box.addEventListener("change", () => {
      const ticked = switches.querySelectorAll<HTMLInputElement>(`[name=${box.name}]:checked`);
      const value = Array.from(ticked).reduce((word, { value }) => word | Number(value), 0);
      send("switches", { row, value });
    });
    return box;
  }

  function drawSpeeds({ clock, defaultClock }: Screen): void {
    const choices = [...speeds(defaultClock, clock)];
    speed.replaceChildren(...choices.map(([value, label]) => new Option(label, String(value))));
    speed.value = String(clock);
  }

  function fitScreen(): void {
    const size = crispSize(Math.min(stage.clientWidth, stage.clientHeight), canvas.width, devicePixelRatio);
    canvas.style.width = `${size}px`;
  }

  canvas.addEventListener("keydown", (event) => {
    if (state.status === "ended" || !keyboard.press(event)) return;
    event.preventDefault();
    event.stopPropagation(); // An editor acts on every key that reaches the window.
  });
  canvas.addEventListener("keyup", (event) => keyboard.release(event.code));
  canvas.addEventListener("focus", requestDraw);
  canvas.addEventListener("blur", () => {
    keyboard.releaseAll();
    requestDraw();
  });
  speed.addEventListener("change", () => {
    send("clock", { clock: Number(speed.value) });
  });
  onResize(stage, fitScreen, mounted.signal);
  element.append(root);

  return {
    update(next) {
      state = next;
      requestDraw();
    },
    focus: () => canvas.focus(),
    dispose() {
      keyboard.releaseAll();
      mounted.abort();
      root.remove();
    },
  };
}
