/** Placing a flow graph's boxes and edges. */
import { graphlib, layout } from "@dagrejs/dagre";

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its top left corner. */
export type Box = Point & Size;

/** All that a layout depends on. Blocks and groups go by index, since an edit may change their ids. */
export interface Shape {
  blocks: (Size & { group: number })[];
  /** The size is that of the edge's label. */
  edges: (Size & { from: number; to: number; weight: number })[];
}

export interface Layout extends Size {
  blocks: Box[];
  groups: Map<number, Box>;
  edges: { points: Point[]; label: Point }[];
}

export const NO_GROUP = -1;
const LOOP_REACH = 26;

export function layOut({ blocks, edges }: Shape): Layout {
  const groups = new Set(blocks.map(({ group }) => group).filter((group) => group !== NO_GROUP));
  const graph = new graphlib.Graph({ compound: true, multigraph: true });
  graph.setGraph({ nodesep: 24, ranksep: 48, edgesep: 12, marginx: 16, marginy: 16 });
  for (const group of groups) graph.setNode(`g${group}`, {});
  // An edge from a block to itself is drawn here, in room kept on both sides of the block.
  const loopRoom = (index: number) =>
    Math.max(
      0,
      ...edges
        .filter(({ from, to }) => from === index && to === index)
        .map(({ width }) => LOOP_REACH + width),
    );
  blocks.forEach(({ width, height, group }, index) => {
    graph.setNode(`b${index}`, { width: width + 2 * loopRoom(index), height });
    if (group !== NO_GROUP) graph.setParent(`b${index}`, `g${group}`);
  });
  edges.forEach(({ from, to, ...label }, index) => {
    if (from !== to) graph.setEdge(`b${from}`, `b${to}`, { ...label, labelpos: "c" }, `e${index}`);
  });
  layout(graph);

  const box = (name: string, size?: Size): Box => {
    const node = graph.node(name) as Box;
    const { width, height } = size ?? node;
    return { x: node.x - width / 2, y: node.y - height / 2, width, height };
  };
  const { width, height } = graph.graph() as Size;
  return {
    width,
    height,
    blocks: blocks.map((size, index) => box(`b${index}`, size)),
    groups: new Map([...groups].map((group) => [group, box(`g${group}`)])),
    edges: edges.map(({ from, to, width }, index) => {
      const [source, target] = [box(`b${from}`, blocks[from]), box(`b${to}`, blocks[to])];
      if (from === to) return loop(source, width);
      const { points, x, y } = graph.edge(`b${from}`, `b${to}`, `e${index}`) as Point & { points: Point[] };
      const bends = points.slice(1, -1);
      return {
        points: [
          ...port(source, bends[0] ?? target),
          ...bends,
          ...port(target, bends.at(-1) ?? source).reverse(),
        ],
        label: { x, y },
      };
    }),
  };
}

/** Where an edge leaves `box` for `next`: straight out of its top or bottom, and nearer the side that it heads for. */
function port({ x, y, width, height }: Box, next: Point): Point[] {
  const reach = width / 2 - 10;
  const middle = x + width / 2;
  const across = middle + reach * Math.tanh((next.x - middle) / reach / 1.5);
  const [side, outwards] = next.y > y ? [y + height, 1] : [y, -1];
  return [
    { x: across, y: side },
    { x: across, y: side + outwards * 14 },
  ];
}

function loop({ x, y, width, height }: Box, labelWidth: number): Layout["edges"][number] {
  const [side, middle] = [x + width, y + height / 2];
  const points = [
    { x: side, y: middle + 12 },
    { x: side + LOOP_REACH, y: middle + 12 },
    { x: side + LOOP_REACH, y: middle - 12 },
    { x: side, y: middle - 12 },
  ];
  return { points, label: { x: side + LOOP_REACH + labelWidth / 2, y: middle } };
}
