/** A numeric history as a plot over the run. A click seeks to the nearest write. */
import { html, onResize, setAttributes, svg } from "../dom";
import { clamp, grouped } from "../numbers";
import type { Write } from "../protocol";
import type { Run } from "./run";

type Point = Write & { number: number };

const MARGIN = { top: 10, right: 12, bottom: 20, left: 14 };
const DIGIT_WIDTH = 7;
/** The least room, in pixels a write, at which each write gets a dot. */
const DOT_ROOM = 6;

export class Plot {
  readonly element = html("div", { class: "pg-plot", hidden: "" });
  private readonly picture = svg("svg", { role: "img" });
  private readonly present = svg("line", { class: "pg-now" });
  private readonly hover = svg("circle", { class: "pg-hover", r: 4 });
  private points: Point[] = [];
  private isSample = false;
  private x = (step: number) => step;
  private y = (value: number) => value;

  constructor(
    private readonly run: Run,
    until: AbortSignal,
  ) {
    this.element.append(this.picture);
    this.element.addEventListener("click", (event) => run.seek(this.nearest(event).step));
    this.element.addEventListener("pointermove", (event) => {
      const { step, number, value } = this.nearest(event);
      setAttributes(this.hover, { cx: this.x(step), cy: this.y(number) });
      this.element.title = `${value} at step ${grouped(step)}`;
    });
    onResize(this.element, () => this.draw(), until);
  }

  /** `writes` are spread over the `total` that there are. */
  show(writes: Write[], total: number): void {
    this.points = writes.filter((write): write is Point => Number.isFinite(write.number));
    this.isSample = writes.length < total;
    this.element.hidden = this.points.length < 2;
    this.draw();
  }

  follow(): void {
    const x = this.x(this.run.timeline.step);
    setAttributes(this.present, { x1: x, x2: x });
  }

  private nearest({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.element.getBoundingClientRect();
    // Height counts for little: it only tells apart writes that are close in time.
    const distance = ({ step, number }: Point) =>
      Math.hypot(left + this.x(step) - clientX, (top + this.y(number) - clientY) / 20);
    return this.points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
  }

  private draw(): void {
    if (this.element.hidden) return;
    const { points } = this;
    const lowest = points.reduce((a, b) => (b.number < a.number ? b : a)).number;
    const highest = points.reduce((a, b) => (b.number > a.number ? b : a)).number;
    const levels = [...new Set([lowest, highest])];
    const left = MARGIN.left + DIGIT_WIDTH * Math.max(...levels.map((level) => axisLabel(level).length));
    const right = this.element.clientWidth - MARGIN.right;
    const bottom = this.element.clientHeight - MARGIN.bottom;
    const end = Math.max(1, this.run.timeline.frontier);
    // Halved, so that the span of the largest numbers is still finite.
    const height = (value: number) =>
      highest > lowest ? (value / 2 - lowest / 2) / (highest / 2 - lowest / 2) : 0.5;
    const x = (this.x = (step) => left + clamp(step / end, 0, 1) * (right - left));
    const y = (this.y = (value) => bottom - height(value) * (bottom - MARGIN.top));
    // A value holds until the next write, but nothing is known between two samples.
    const trace = points.map(({ step, number }, index) =>
      index && !this.isSample ? `H${x(step)}V${y(number)}` : `${index ? "L" : "M"}${x(step)} ${y(number)}`,
    );
    const dotted = points.length * DOT_ROOM < right - left ? points : [];
    const base = bottom + 15;
    this.picture.ariaLabel = `Plot of the value, from ${axisLabel(lowest)} to ${axisLabel(highest)}`;
    this.picture.replaceChildren(
      ...levels.flatMap((level) => [
        svg("path", { class: "pg-grid", d: `M${left} ${y(level)}H${right}` }),
        svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, axisLabel(level)),
      ]),
      svg("text", { x: left, y: base }, this.isSample ? "sampled" : "0"),
      svg("text", { x: right, y: base, "text-anchor": "end" }, `step ${grouped(end)}`),
      svg("path", { class: "pg-trace", d: `${trace.join("")}H${right}` }),
      ...dotted.map(({ step, number }) => svg("circle", { cx: x(step), cy: y(number), r: 2.5 })),
      this.present,
      this.hover,
    );
    setAttributes(this.present, { y1: MARGIN.top - 6, y2: bottom + 4 });
    this.follow();
  }
}

function axisLabel(value: number): string {
  return String(value).length > 10 ? value.toPrecision(4) : String(value);
}
