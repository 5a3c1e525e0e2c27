/** A flow graph as SVG. */
import { heat, shortCount } from "../counts";
import { svg } from "../dom";
import { counted } from "../numbers";
import type { Block, Edge, Graph } from "../protocol";
import type { Box, Layout, Point, Shape } from "./layout";

export const FONT_SIZE = 12;
const LINE_HEIGHT = 17;
const HEADER_HEIGHT = 22;
const PADDING = 9;
const MOST_LINES = 10;
const MOST_CHARACTERS = 44;
const MOST_LABEL_CHARACTERS = 22;
/** Room for a count is always kept, so that counting never moves a block. */
const COUNT_ROOM = " 9999×";

/** A text's width at `FONT_SIZE`. */
export type Measure = (text: string) => number;

export function shapeOf({ blocks, edges, groups }: Graph, measure: Measure): Shape {
  const indexOf = (id: Block["id"]) => blocks.findIndex((block) => block.id === id);
  return {
    blocks: blocks.map((block) => {
      const lines = bodyOf(block);
      // Line numbers are measured as four digits for the same reason.
      const title = titleOf({ ...block, line: 1000 }) + COUNT_ROOM;
      return {
        width: Math.ceil(Math.max(...[title, ...lines].map(measure))) + 2 * PADDING,
        height: HEADER_HEIGHT + lines.length * LINE_HEIGHT + PADDING,
        group: groups.findIndex(({ id }) => id === block.group),
      };
    }),
    edges: edges.map((edge) => ({
      from: indexOf(edge.from),
      to: indexOf(edge.to),
      width: Math.ceil(measure(labelOf(edge) + COUNT_ROOM)),
      height: FONT_SIZE,
      weight: edge.kind === "next" ? 3 : 1,
    })),
  };
}

export interface Drawn {
  block: Block;
  box: Box;
  element: SVGGElement;
}

export function draw(
  graph: Graph,
  layout: Layout,
  measure: Measure,
): { backdrop: SVGElement[]; blocks: Drawn[] } {
  const most = Math.max(0, ...[...graph.blocks, ...graph.edges].map(({ count }) => count ?? 0));
  const edges = zip(graph.edges, layout.edges);
  const groups = [...layout.groups].map(([index, box]) => ({ name: graph.groups[index]?.name ?? "", box }));
  return {
    backdrop: [
      ...groups.map(({ box }) => svg("rect", { class: "pg-group", ...box, rx: 8 })),
      ...edges.map(([edge, { points }]) => drawEdge(edge, points, most)),
      ...groups.map(({ name, box }) =>
        svg(
          "text",
          { class: "pg-group-name", x: box.x + 8, y: box.y + 13 },
          shorten(name, MOST_LABEL_CHARACTERS),
        ),
      ),
      ...edges.flatMap(([edge, { label }]) => drawLabel(edge, label, measure)),
    ],
    blocks: zip(graph.blocks, layout.blocks).map(([block, box]) => ({
      block,
      box,
      element: drawBlock(block, box, most),
    })),
  };
}

function drawBlock(block: Block, { x, y, width, height }: Box, most: number): SVGGElement {
  const { count } = block;
  const element = svg(
    "g",
    { class: "pg-block", role: "button", tabindex: -1, transform: `translate(${x} ${y})` },
    svg("title", {}, describe(block)),
    svg("rect", { class: "pg-halo", x: -4, y: -4, width: width + 8, height: height + 8, rx: 8 }),
    svg("rect", { class: "pg-body", width, height, rx: 5 }),
    svg("path", {
      class: "pg-header",
      d: `M0 ${HEADER_HEIGHT}V5q0-5 5-5H${width - 5}q5 0 5 5V${HEADER_HEIGHT}z`,
    }),
    svg("rect", { class: "pg-outline", width, height, rx: 5 }),
    svg("path", { class: "pg-pointer", d: "M-17 4l10 7-10 7z" }),
    svg("text", { class: block.label ? "pg-name" : "", x: PADDING, y: 15 }, titleOf(block)),
    svg("text", { x: width - PADDING, y: 15, "text-anchor": "end" }, count ? times(count) : ""),
    ...bodyOf(block).map((line, index) =>
      svg("text", { x: PADDING, y: HEADER_HEIGHT + (index + 1) * LINE_HEIGHT - 1 }, line),
    ),
  );
  element.style.setProperty("--heat", String(heat(count ?? 0, most)));
  element.classList.toggle("pg-unreachable", block.unreachable);
  element.classList.toggle("pg-never", count === 0);
  return element;
}

function drawEdge({ kind, count }: Edge, points: Point[], most: number): SVGElement {
  const width = 1.2 + Math.max(0, heat(count ?? 0, most) - 1) * 0.65;
  const [before = { x: 0, y: 0 }, tip = before] = points.slice(-2);
  const angle = Math.atan2(tip.y - before.y, tip.x - before.x);
  const length = 6 + width;
  const end = { x: tip.x - Math.cos(angle) * length, y: tip.y - Math.sin(angle) * length };
  const state = count === undefined ? "" : count ? " pg-taken" : " pg-never";
  return svg(
    "g",
    { class: `pg-edge pg-${kind}${state}` },
    svg("path", { d: curve([...points.slice(0, -1), end]), "stroke-width": width }),
    svg("polygon", {
      points: `0,0 ${-length - 1},${-length / 2} ${-length - 1},${length / 2}`,
      transform: `translate(${tip.x} ${tip.y}) rotate(${(angle * 180) / Math.PI})`,
    }),
  );
}

function drawLabel(edge: Edge, { x, y }: Point, measure: Measure): SVGElement[] {
  const text = `${labelOf(edge)} ${edge.count ? times(edge.count) : ""}`.trim();
  if (!text) return [];
  const width = measure(text) + 4;
  return [
    svg("rect", { class: "pg-plate", x: x - width / 2, y: y - 7, width, height: 14, rx: 4 }),
    svg("text", { class: "pg-edge-label", x, y }, text),
  ];
}

/** A smooth path from the first point to the last, which rounds off the others. */
function curve(points: Point[]): string {
  const pieces = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${x} ${y}`;
    return next ? `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}` : `L${x} ${y}`;
  });
  return pieces.join("");
}

function titleOf({ label, line }: Block): string {
  return label ? shorten(label, MOST_CHARACTERS) : `line ${line}`;
}

/** A long block loses its middle, since its last line says where it goes. */
function bodyOf(block: Block): string[] {
  const lines = block.lines.map((line) => shorten(line, MOST_CHARACTERS));
  const hidden = lines.length - MOST_LINES + 1;
  if (hidden > 1) lines.splice(MOST_LINES - 3, hidden, `… ${hidden} more`);
  return [...lines, ...remarksOn(block).map((remark) => `(${remark})`)];
}

function remarksOn({ computed, unreachable }: Block): string[] {
  return [...(computed ? ["computed jump"] : []), ...(unreachable ? ["unreachable"] : [])];
}

function labelOf({ label }: Edge): string {
  return shorten(label ?? "", MOST_LABEL_CHARACTERS);
}

function describe(block: Block): string {
  const { label, line, endLine, count, lines } = block;
  const place = endLine > line ? `lines ${line} to ${endLine}` : `line ${line}`;
  const runs = count === undefined ? [] : [count ? `ran ${counted(count, "time")}` : "never ran"];
  return [
    [...(label ? [label] : []), place, ...runs, ...remarksOn(block)].join(", "),
    ...lines.slice(0, 3 * MOST_LINES),
  ].join("\n");
}

function times(count: number): string {
  return `${shortCount(count)}×`;
}

function shorten(text: string, most: number): string {
  const characters = Array.from(text);
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

function zip<A, B>(first: A[], second: B[]): [A, B][] {
  return first.map((item, index) => [item, second[index] as B]);
}
