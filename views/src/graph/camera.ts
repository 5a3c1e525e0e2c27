/** Panning and zooming a picture. */
import { clamp } from "../numbers";
import type { Box, Point, Size } from "./layout";

const MOST_SCALE = 3;
const LEAST_SCALE = 0.02;
/** The smallest scale at which text is easy to read. */
const READABLE_SCALE = 0.8;
const MARGIN = 24;
/** A press that moves less than this is a click. */
const DRAG_DISTANCE = 4;

export class Camera {
  /** Whether the user has chosen what to look at. */
  isMoved = false;
  private x = 0;
  private y = 0;
  private scale = 1;

  constructor(
    private readonly frame: SVGSVGElement,
    private readonly scene: SVGGElement,
  ) {
    let last: Point | undefined;
    frame.addEventListener("pointerdown", (event) => (last = event.button === 0 ? event : undefined));
    frame.addEventListener("pointermove", (event) => {
      if (!last || !event.buttons) return;
      const [dx, dy] = [event.x - last.x, event.y - last.y];
      if (!frame.hasPointerCapture(event.pointerId) && Math.hypot(dx, dy) < DRAG_DISTANCE) return;
      frame.setPointerCapture(event.pointerId); // This also keeps the click from the block underneath.
      last = event;
      this.pan(dx, dy);
    });
    frame.addEventListener("pointerup", () => (last = undefined));
    frame.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  zoom(factor: number, around: Point = { x: this.room.width / 2, y: this.room.height / 2 }): void {
    const change = clamp(this.scale * factor, LEAST_SCALE, MOST_SCALE) / this.scale;
    this.scale *= change;
    this.pan((around.x - this.x) * (1 - change), (around.y - this.y) * (1 - change));
  }

  /** Shows the whole picture or, if that would be smaller than `least`, its top. */
  fit({ width, height }: Size, least = LEAST_SCALE): void {
    const { room } = this;
    this.scale = clamp(Math.min(room.width / width, room.height / height), least, 1);
    this.move((room.width - width * this.scale) / 2, Math.max(0, (room.height - height * this.scale) / 2));
  }

  fitReadably(size: Size): void {
    this.fit(size, READABLE_SCALE);
  }

  /** Centres `box` in each direction in which it is not wholly in view. */
  include(box: Box): void {
    const place = (offset: number, start: number, length: number, room: number) => {
      const [from, size] = [start * this.scale, length * this.scale];
      const isInView = offset + from >= 0 && offset + from + size <= room;
      return isInView ? offset : Math.max(Math.min(MARGIN, room / 10), (room - size) / 2) - from;
    };
    const { width, height } = this.room;
    this.move(place(this.x, box.x, box.width, width), place(this.y, box.y, box.height, height));
  }

  private get room(): DOMRect {
    return this.frame.getBoundingClientRect();
  }

  /** A pinch comes as a wheel event with Ctrl. */
  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const { x, y } = this.room;
    if (event.ctrlKey || event.metaKey)
      this.zoom(2 ** (-clamp(event.deltaY, -30, 30) / 100), { x: event.x - x, y: event.y - y });
    else this.pan(-event.deltaX, -event.deltaY);
  }

  private pan(dx: number, dy: number): void {
    this.isMoved = true;
    this.move(this.x + dx, this.y + dy);
  }

  private move(x: number, y: number): void {
    [this.x, this.y] = [x, y];
    this.scene.setAttribute("transform", `translate(${x} ${y}) scale(${this.scale})`);
  }
}
