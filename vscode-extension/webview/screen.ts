/** The script of the screen's page: it draws what the extension posts, and posts what the user does. */
import type { FromPage, Screen, ToPage } from "../src/screen/protocol";
import { Keyboard } from "./keyboard";
import { crispSize, unpackPixels } from "./picture";
import { speeds } from "./speeds";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const BITS = Array.from({ length: 16 }, (_, index) => 15 - index);

const extension = acquireVsCodeApi();
const stage = element("stage", HTMLElement);
const canvas = element("screen", HTMLCanvasElement);
const leds = element("leds", HTMLElement);
const switches = element("switches", HTMLElement);
const speed = element("speed", HTMLSelectElement);
const statusLine = element("status", HTMLElement);
const keyboard = new Keyboard((code, down) =>
  extension.postMessage({ request: "key", body: { code, down } }),
);

let state: ToPage = { status: "running", screen: undefined };
let drawn: Screen | undefined;
let frameRequested = false;

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no #${id}.`);
  return found;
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

function draw({ status, screen }: ToPage): void {
  drawPicture(screen);
  if (screen) {
    drawLeds(screen.leds);
    // Otherwise a picture that was already on its way would undo what the user has just chosen.
    if (screen.switches.join() !== drawn?.switches.join()) drawSwitches(screen.switches);
    if (screen.clock !== drawn?.clock) drawSpeeds(screen);
  }
  drawn = screen;
  for (const control of [speed, ...switches.querySelectorAll("input")]) control.disabled = status === "ended";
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
    extension.postMessage({ request: "switches", body: { row, value } });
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
  event.stopPropagation(); // VS Code acts on every key that reaches the window.
});
canvas.addEventListener("keyup", (event) => keyboard.release(event.code));
canvas.addEventListener("focus", requestDraw);
canvas.addEventListener("blur", () => {
  keyboard.releaseAll();
  requestDraw();
});
speed.addEventListener("change", () => {
  extension.postMessage({ request: "clock", body: { clock: Number(speed.value) } });
});
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) canvas.focus();
});
window.addEventListener("message", (event: MessageEvent<ToPage>) => {
  state = event.data;
  requestDraw();
});
new ResizeObserver(fitScreen).observe(stage);
// VS Code writes a new theme's colours into the root element's style.
new MutationObserver(requestDraw).observe(document.documentElement, { attributeFilter: ["style"] });

if (document.hasFocus()) canvas.focus();
extension.postMessage({ request: "ready" });
