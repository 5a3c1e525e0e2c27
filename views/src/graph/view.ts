/** The flow graph, which follows the cursor and the debugger. */
import { messageOf } from "../adapter";
import { html, iconButton, Note, onKeys, onResize, svg } from "../dom";
import { counted, grouped } from "../numbers";
import type { FlowGraphState, Graph, Host, Place, View } from "../protocol";
import { Camera } from "./camera";
import { draw, type Drawn, FONT_SIZE, type Measure, shapeOf } from "./drawing";
import { type Box, layOut, type Layout } from "./layout";

const ZOOM_STEP = 1.25;

export function mountFlowGraph(element: HTMLElement, host: Host): View<FlowGraphState> {
  return new FlowGraph(element, host);
}

class FlowGraph implements View<FlowGraphState> {
  private readonly scene = svg("g", { "font-size": FONT_SIZE });
  private readonly frame = svg(
    "svg",
    {
      class: "pg-canvas",
      role: "application",
      "aria-label": "Flow graph. Arrow keys move between blocks; Enter goes to the line.",
    },
    this.scene,
  );
  private readonly camera = new Camera(this.frame, this.scene);
  private readonly note = new Note();
  private readonly mounted = new AbortController();
  private readonly root: HTMLElement;
  private graph: Graph | undefined;
  private laidOut: { shape: string; layout: Layout } | undefined;
  private blocks: Drawn[] = [];
  private cursor: Place | null | undefined;
  private execution: Place | null | undefined;
  /** Which of the two moved last, and so is kept in view. */
  private leader: "cursor" | "execution" = "cursor";

  constructor(
    element: HTMLElement,
    private readonly host: Host,
  ) {
    const zoomIn = () => this.camera.zoom(ZOOM_STEP);
    const zoomOut = () => this.camera.zoom(1 / ZOOM_STEP);
    const fit = () => this.fit();
    const key = (name: string, kind: string) =>
      html("span", {}, html("i", { class: `pg-key pg-${kind}` }), name);
    const toolbar = html(
      "div",
      { class: "pg-toolbar" },
      html(
        "div",
        { class: "pg-buttons" },
        iconButton("Zoom in", "M3 8h10M8 3v10", zoomIn),
        iconButton("Zoom out", "M3 8h10", zoomOut),
        iconButton("Fit the graph", "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10", fit),
      ),
      html(
        "div",
        { class: "pg-legend", "aria-hidden": "true" },
        key("Cursor", "cursor"),
        key("Debugger", "execution"),
      ),
    );
    this.root = html("div", { class: "pg-view pg-graph" }, toolbar, this.note.element, this.frame);
    this.note.say("Open a program to see its flow graph.");
    onKeys(this.frame, {
      ArrowUp: () => this.moveFocus(0, -1),
      ArrowDown: () => this.moveFocus(0, 1),
      ArrowLeft: () => this.moveFocus(-1, 0),
      ArrowRight: () => this.moveFocus(1, 0),
      PageDown: () => this.focus(this.blocks[this.focusedIndex + 1]),
      PageUp: () => this.focus(this.blocks[this.focusedIndex - 1]),
      Home: () => this.focus(this.blocks[0]),
      End: () => this.focus(this.blocks.at(-1)),
      Enter: () => this.reveal(this.blocks[this.focusedIndex]),
      " ": () => this.reveal(this.blocks[this.focusedIndex]),
      "+": zoomIn,
      "=": zoomIn,
      "-": zoomOut,
      "0": fit,
    });
    onResize(this.frame, () => this.aim(true), this.mounted.signal);
    element.append(this.root);
  }

  update({ graph, cursor = this.cursor, execution = this.execution }: FlowGraphState): void {
    const before = this.followed?.box;
    if (!isSame(cursor, this.cursor)) this.leader = "cursor";
    if (!isSame(execution, this.execution)) this.leader = "execution";
    [this.cursor, this.execution] = [cursor, execution];
    const { laidOut } = this;
    if (graph) this.show(graph);
    this.highlight();
    if (this.laidOut !== laidOut) this.aim(true);
    else if (this.followed?.box !== before) this.aim(false);
  }

  dispose(): void {
    this.mounted.abort();
    this.root.remove();
  }

  private show(graph: Graph | { error: string }): void {
    let error = "error" in graph ? graph.error : undefined;
    try {
      if (!("error" in graph)) this.redraw(graph);
    } catch (failure) {
      error = `The graph could not be laid out: ${messageOf(failure)}`;
    }
    this.frame.classList.toggle("pg-stale", error !== undefined);
    if (error !== undefined) this.note.say(error, true);
  }

  private redraw(whole: Graph): void {
    const ids = new Set(whole.blocks.map(({ id }) => id));
    const graph = { ...whole, edges: whole.edges.filter(({ from, to }) => ids.has(from) && ids.has(to)) };
    const measure = measurer(getComputedStyle(this.frame).fontFamily);
    const shape = shapeOf(graph, measure);
    const text = JSON.stringify(shape);
    if (text !== this.laidOut?.shape) this.laidOut = { shape: text, layout: layOut(shape) };
    const focused = document.hasFocus() ? this.focusedIndex : -1;
    const { backdrop, blocks } = draw(graph, this.laidOut.layout, measure);
    [this.graph, this.blocks] = [graph, blocks];
    for (const drawn of blocks) {
      drawn.element.addEventListener("click", () => this.reveal(drawn));
      drawn.element.addEventListener("keyup", () => this.camera.include(drawn.box)); // After Tab.
    }
    this.scene.replaceChildren(
      svg("g", { "aria-hidden": "true" }, ...backdrop),
      ...blocks.map(({ element }) => element),
    );
    blocks[focused]?.element.focus({ preventScroll: true });
    const part = `Showing ${grouped(blocks.length)} of ${counted(graph.total, "block")}. Move the cursor to see others.`;
    this.note.say(blocks.length < graph.total ? part : blocks.length ? "" : "The program has no code.");
  }

  /** Of the blocks that span a line, the graph's current one, or else the shortest. A loop's header is several. */
  private blockAt(place: Place | null | undefined): Drawn | undefined {
    const span = ({ block }: Drawn) => (block.id === this.graph?.current ? -1 : block.endLine - block.line);
    return this.blocks
      .filter(
        ({ block }) => block.path === place?.path && block.line <= place.line && place.line <= block.endLine,
      )
      .sort((a, b) => span(a) - span(b))[0];
  }

  private get atCursor(): Drawn | undefined {
    if (this.cursor !== undefined) return this.blockAt(this.cursor);
    return this.blocks.find(({ block }) => block.id === this.graph?.current);
  }

  private get followed(): Drawn | undefined {
    return (this.leader === "execution" ? this.blockAt(this.execution) : undefined) ?? this.atCursor;
  }

  private get focusedIndex(): number {
    return this.blocks.findIndex(({ element }) => element.matches(":focus"));
  }

  private highlight(): void {
    const [cursor, execution] = [this.atCursor, this.blockAt(this.execution)];
    const entry = this.followed ?? this.blocks[0];
    for (const drawn of this.blocks) {
      const { element } = drawn;
      element.classList.toggle("pg-cursor", drawn === cursor);
      element.classList.toggle("pg-execution", drawn === execution);
      element.ariaCurrent = drawn === execution ? "step" : drawn === cursor ? "location" : null;
      element.tabIndex = drawn === entry ? 0 : -1;
    }
  }

  private aim(isNewPicture: boolean): void {
    if (!this.laidOut || !this.blocks.length) return;
    if (isNewPicture && !this.camera.isMoved) this.camera.fitReadably(this.laidOut.layout);
    const target = this.followed ?? (isNewPicture ? this.blocks[0] : undefined);
    if (target) this.camera.include(target.box);
  }

  private fit(): void {
    if (!this.laidOut || !this.blocks.length) return;
    this.camera.fit(this.laidOut.layout);
    this.camera.isMoved = true;
  }

  private reveal(drawn: Drawn | undefined): void {
    if (drawn) this.host.reveal(drawn.block.path, drawn.block.line);
  }

  private focus(drawn: Drawn | undefined): void {
    if (!drawn) return;
    for (const { element } of this.blocks) element.tabIndex = element === drawn.element ? 0 : -1;
    drawn.element.focus({ preventScroll: true });
    this.camera.include(drawn.box);
  }

  /** Moves to the nearest block that lies wholly in a direction. It favours the same row, and then the next. */
  private moveFocus(dx: number, dy: number): void {
    const from = this.blocks[this.focusedIndex]?.box;
    if (!from) return;
    const distance = ({ x, y, width, height }: Box) => {
      const across = x + width / 2 - from.x - from.width / 2;
      const down = y + height / 2 - from.y - from.height / 2;
      const gap = dx ? across * dx - (width + from.width) / 2 : down * dy - (height + from.height) / 2;
      return gap < 0 ? Infinity : gap + (dx ? 2 * Math.abs(down) : Math.abs(across) / 2);
    };
    const ahead = this.blocks.filter(({ box }) => distance(box) < Infinity);
    this.focus(ahead.sort((a, b) => distance(a.box) - distance(b.box))[0]);
  }
}

function isSame(a: Place | null | undefined, b: Place | null | undefined): boolean {
  return a?.path === b?.path && a?.line === b?.line;
}

function measurer(fontFamily: string): Measure {
  const context = html("canvas").getContext("2d");
  if (!context) throw new Error("This browser cannot measure text.");
  context.font = `${FONT_SIZE}px ${fontFamily}`;
  return (text) => context.measureText(text).width;
}
