/** A list of moments that draws only the rows in sight. Choosing a row seeks to it. */
import { Latest } from "../adapter";
import { html, onKeys, onResize, uniqueId } from "../dom";
import { clamp } from "../numbers";
import type { Moment, Pages } from "./pages";
import type { Run } from "./run";

const ROW_HEIGHT = 22;
/** Browsers limit an element's height. Beyond this, a pixel of scrolling stands for more than a pixel of rows. */
const MOST_HEIGHT = 8_000_000;

export class MomentList<T extends Moment> {
  readonly element: HTMLElement;
  private readonly spacer = html("div");
  private readonly window = html("div", { class: "pg-rows" });
  private readonly id = uniqueId();
  private readonly rows = new Map<number, HTMLElement>();
  private readonly loads: Latest<Pages<T>>;
  private readonly searches: Latest<Pages<T>>;
  private pages: Pages<T> | undefined;
  /** How far the rows are scrolled, and the `scrollTop` that stands for it. */
  private offset = 0;
  private scrollTop = 0;
  private selected = 0;
  private present = -1;

  constructor(
    name: string,
    private readonly run: Run,
    private readonly cells: (item: T) => HTMLElement[],
    until: AbortSignal,
  ) {
    this.element = html(
      "div",
      { class: "pg-list", role: "listbox", tabindex: 0, "aria-label": name },
      this.spacer,
    );
    this.spacer.append(this.window);
    this.loads = new Latest((pages) => this.load(pages), run.fail);
    this.searches = new Latest((pages) => this.findPresent(pages), run.fail);
    this.element.addEventListener("scroll", () => {
      if (this.element.scrollTop === this.scrollTop) return;
      this.scrollTop = this.element.scrollTop;
      this.offset = this.scrollTop * this.stretch;
      this.refresh();
    });
    const page = () => Math.max(1, Math.floor(this.element.clientHeight / ROW_HEIGHT) - 1);
    onKeys(this.element, {
      ArrowDown: () => this.select(this.selected + 1),
      ArrowUp: () => this.select(this.selected - 1),
      PageDown: () => this.select(this.selected + page()),
      PageUp: () => this.select(this.selected - page()),
      Home: () => this.select(0),
      End: () => this.select(this.total - 1),
      Enter: () => this.choose(this.selected),
      " ": () => this.choose(this.selected),
    });
    onResize(this.element, () => this.refresh(), until);
  }

  /** The first page of `pages` must have come. */
  show(pages: Pages<T> | undefined): void {
    this.pages = pages;
    this.present = -1;
    this.rows.clear();
    this.window.replaceChildren();
    this.spacer.style.height = `${Math.min(this.total * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.element.hidden = this.total === 0;
    this.select(this.selected);
    this.follow();
  }

  /** Marks the run's present step, and scrolls to it if it has moved to another row. */
  follow(): void {
    this.draw();
    if (this.pages && this.run.status === "paused") this.searches.push(this.pages);
  }

  private get total(): number {
    return this.pages?.total ?? 0;
  }

  private get stretch(): number {
    const [height, room] = [this.total * ROW_HEIGHT, this.element.clientHeight];
    return height > MOST_HEIGHT ? (height - room) / (MOST_HEIGHT - room) : 1;
  }

  private get inSight(): [first: number, last: number] {
    const bottom = Math.floor((this.offset + this.element.clientHeight) / ROW_HEIGHT);
    return [Math.floor(this.offset / ROW_HEIGHT), Math.min(bottom, this.total - 1)];
  }

  private async findPresent(pages: Pages<T>): Promise<void> {
    const { step } = this.run.timeline;
    const index = await pages.indexAt(step);
    if (pages !== this.pages || index === this.present) return;
    this.present = index;
    // Several rows can share a step, and the one that the user chose stays chosen.
    this.select(pages.peek(this.selected)?.step === step ? this.selected : index);
  }

  private select(index: number): void {
    this.selected = clamp(index, 0, this.total - 1);
    const [top, room] = [this.selected * ROW_HEIGHT, this.element.clientHeight];
    const context = room > 5 * ROW_HEIGHT ? ROW_HEIGHT : 0;
    const nearest = clamp(this.offset, top + ROW_HEIGHT + context - room, top - context);
    this.scrollTo(Math.abs(nearest - this.offset) > 2 * ROW_HEIGHT ? top + (ROW_HEIGHT - room) / 2 : nearest);
    this.refresh();
  }

  private scrollTo(offset: number): void {
    this.offset = clamp(offset, 0, this.total * ROW_HEIGHT - this.element.clientHeight);
    this.element.scrollTop = this.offset / this.stretch;
    this.scrollTop = this.element.scrollTop;
  }

  private choose(index: number): void {
    this.selected = index;
    this.pages
      ?.get(index)
      .then((item) => item && this.run.seek(item.step))
      .catch(this.run.fail);
  }

  private refresh(): void {
    this.draw();
    if (this.pages && this.run.status === "paused") this.loads.push(this.pages);
  }

  private async load(pages: Pages<T>): Promise<void> {
    const [first, last] = this.inSight;
    for (let index = first; index <= last; index++) await pages.get(index);
    this.draw();
  }

  /** A row that stays in sight keeps its element, or a click during a redraw would be lost. */
  private draw(): void {
    const [first, last] = this.inSight;
    this.window.style.height = `${Math.min(this.element.clientHeight, this.total * ROW_HEIGHT)}px`;
    for (const [index, row] of this.rows) {
      if (index >= first && index <= last) continue;
      row.remove();
      this.rows.delete(index);
    }
    let previous: HTMLElement | undefined;
    for (let index = first; index <= last; index++) {
      const item = this.pages?.peek(index);
      if (!item) continue;
      const row = this.rows.get(index) ?? this.addRow(index, item, previous);
      row.style.top = `${index * ROW_HEIGHT - this.offset}px`;
      row.classList.toggle("pg-future", item.step > this.run.timeline.step);
      row.ariaCurrent = index === this.present ? "step" : null;
      row.ariaSelected = String(index === this.selected);
      previous = row;
    }
    this.element.setAttribute("aria-activedescendant", this.rows.get(this.selected)?.id ?? "");
  }

  private addRow(index: number, item: T, previous: HTMLElement | undefined): HTMLElement {
    const place = { "aria-posinset": index + 1, "aria-setsize": this.total };
    const row = html(
      "div",
      { id: `${this.id}-${index}`, class: "pg-row", role: "option", ...place },
      ...this.cells(item),
    );
    row.style.height = `${ROW_HEIGHT}px`;
    row.addEventListener("click", () => this.choose(index));
    if (previous) previous.after(row);
    else this.window.prepend(row);
    this.rows.set(index, row);
    return row;
  }
}
