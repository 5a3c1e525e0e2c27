/** A program's output, and the box for its input. */
import { html } from "../../../../views/src/dom.ts";
import type { Session } from "../adapter/session.ts";

/** The scrollback. Laying out more than this would make the page stutter under endless printing. */
const MOST_CHARACTERS = 60_000;
const MOST_LINES = 2000;
const FLOOD_PAUSE_MS = 150;
/** The start of a diagnostic, such as `main.k:3:1`. */
const PLACE = /^(\S.*?):(\d+):(\d+)(?=: (?:error|warning|note|info|hint):)/gm;

interface Piece {
  kind: string;
  text: string;
}

export type Reveal = (path: string, line: number, column?: number) => void;

export class Console {
  readonly log = html("div", { class: "run-log", role: "log", "aria-label": "Output", tabindex: 0 });
  private readonly dropped = html(
    "div",
    { class: "run-dropped", hidden: "" },
    "Earlier output is not shown.",
  );
  private readonly box = html("input", {
    type: "text",
    class: "pg-field",
    "aria-label": "Input",
    autocapitalize: "off",
    autocomplete: "off",
    spellcheck: "false",
    enterkeyhint: "send",
  });
  private readonly endButton = html(
    "button",
    { type: "button", class: "button", title: "End input (Ctrl+D)" },
    "End input",
  );
  private readonly form = html("form", { class: "run-input", hidden: "" }, this.box, this.endButton);
  readonly element = html("div", { class: "run-console" }, this.dropped, this.log, this.form);
  private pieces: Piece[] = [];
  /** How many of the pieces are in the page. */
  private drawn = 0;
  private isDrawDue = false;
  private isFlooded = false;
  private wanted: "line" | "key" | undefined;
  private readsKeys = false;

  constructor(
    private readonly session: Session,
    private readonly reveal: Reveal,
    show: () => void,
  ) {
    session.on("cleared", () => this.clear());
    session.on("output", ({ category, output }) => this.write(category ?? "console", output));
    session.on("failed", (message) => this.write("stderr", `${this.isMidLine ? "\n" : ""}${message}\n`));
    session.on("changed", () => {
      if (session.status === "ended") this.form.hidden = true;
    });
    session.on("pentaglot/awaitingInput", ({ singleKey }) => {
      const isFirst = this.form.hidden;
      this.wanted = singleKey ? "key" : "line";
      this.readsKeys = singleKey;
      this.box.placeholder = singleKey ? "Press a key" : "Type a line, then Enter";
      this.form.hidden = false;
      show();
      if (isFirst || session.isDebugging) this.box.focus();
      this.log.scrollTop = this.log.scrollHeight;
      this.takeKey();
    });
    this.box.addEventListener("input", () => this.takeKey());
    this.box.addEventListener("keydown", (event) => {
      if (!event.ctrlKey || event.key !== "d") return;
      event.preventDefault();
      this.endInput();
    });
    this.endButton.addEventListener("click", () => this.endInput());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.give(`${this.box.value}\n`);
    });
  }

  private get isMidLine(): boolean {
    return this.pieces.at(-1)?.text.endsWith("\n") === false;
  }

  private clear(): void {
    this.pieces = [];
    this.drawn = 0;
    this.wanted = undefined;
    this.box.value = "";
    this.dropped.hidden = true;
    this.log.replaceChildren();
  }

  /** Keys wait in the box until the program reads, since only then is it known how it reads. */
  private takeKey(): void {
    const [key, ...rest] = this.box.value;
    if (this.wanted !== "key" || key === undefined) return;
    this.give(key);
    this.box.value = rest.join("");
  }

  private give(text: string, end = false): void {
    if (!this.readsKeys && text) this.write("stdin", text);
    this.wanted = undefined;
    this.box.value = "";
    this.session.request("pentaglot/input", { text, end }).catch(this.session.fail);
  }

  private endInput(): void {
    this.give(this.box.value, true);
    this.log.focus();
    this.form.hidden = true;
  }

  private write(kind: string, text: string): void {
    this.pieces.push({ kind, text });
    if (this.isDrawDue) {
      // A hidden tab draws nothing, and must not pile up output meanwhile.
      if (this.pieces.length - this.drawn > 64) this.trim();
      return;
    }
    this.isDrawDue = true;
    const draw = () => requestAnimationFrame(() => this.draw());
    if (this.isFlooded) setTimeout(draw, FLOOD_PAUSE_MS);
    else draw();
  }

  /** Over a limit, it keeps half, so that the page is seldom rebuilt. */
  private trim(): void {
    if (newest(this.pieces, MOST_CHARACTERS, MOST_LINES) === this.pieces) return;
    this.pieces = newest(this.pieces, MOST_CHARACTERS / 2, MOST_LINES / 2);
    this.drawn = 0;
    this.dropped.hidden = false;
  }

  private draw(): void {
    const { log } = this;
    const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 24;
    this.isDrawDue = false;
    this.trim();
    this.isFlooded = this.drawn === 0 && !this.dropped.hidden;
    if (this.drawn === 0) log.replaceChildren();
    log.append(...this.pieces.slice(this.drawn).map((piece) => this.render(piece)));
    this.drawn = this.pieces.length;
    if (isAtEnd) log.scrollTop = log.scrollHeight;
  }

  private render({ kind, text }: Piece): HTMLElement {
    const span = html("span", { class: `run-${kind === "console" ? "notice" : kind}` });
    let done = 0;
    for (const match of kind === "stderr" ? text.matchAll(PLACE) : []) {
      const [whole, path = "", line, column] = match;
      const link = html("button", { type: "button", class: "run-link" }, whole.replace(/^\/work\//, ""));
      link.addEventListener("click", () => this.reveal(path, Number(line), Number(column)));
      span.append(text.slice(done, match.index), link);
      done = match.index + whole.length;
    }
    span.append(text.slice(done));
    return span;
  }
}

/** The end of the output that fits the limits. It is the same array if all fits. */
function newest(pieces: Piece[], characters: number, lines: number): Piece[] {
  const kept: Piece[] = [];
  for (const piece of pieces.toReversed()) {
    const rows = piece.text.slice(Math.max(0, piece.text.length - characters)).split("\n");
    const text = rows.slice(-lines - 1).join("\n");
    kept.push({ ...piece, text });
    if (text.length < piece.text.length) return kept.reverse();
    characters -= text.length;
    lines -= Math.min(lines, rows.length - 1);
  }
  return pieces;
}
