/** What passes between a host, the views and the debug adapter. Lines count from 1. */

/** The editor or page that shows the views. */
export interface Host {
  /** Sends a request to the debug adapter and gives the answer's body. Rejects with an `Error` for the user to read. */
  request(command: string, args?: object, signal?: AbortSignal): Promise<unknown>;
  reveal(path: string, line: number): void;
}

export interface View<State> {
  update(state: State): void;
  dispose(): void;
}

export interface Place {
  path: string;
  line: number;
}

/** `ended` also stands for no session at all. */
export type Status = "running" | "paused" | "ended";

/** Pass it at each change of status and each `stopped` event, a seek's too. The view asks the adapter for the rest. */
export interface RunState {
  status: Status;
}

export interface HistoryState extends RunState {
  /** The frame in which a new expression is read. */
  frameId?: number;
  /** Replaces the expression in the box. Pass it once, when the user asks for it. */
  expression?: string;
}

/** What is left out stays as it was. */
export interface FlowGraphState {
  graph?: Graph | { error: string };
  /** Where the editor's cursor is. Until one is passed, the graph's `current` stands for it. */
  cursor?: Place | null;
  /** Where the debugger is paused. */
  execution?: Place | null;
}

export interface ScreenState extends RunState {
  screen: Screen | undefined;
}

export type Id = string | number;

export interface Graph {
  groups: { id: Id; name: string }[];
  blocks: Block[];
  edges: Edge[];
  /** The number of blocks in the whole program, of which `blocks` may be a part. */
  total: number;
  current: Id | null;
}

export interface Block extends Place {
  id: Id;
  group: Id | null;
  endLine: number;
  label: string | null;
  lines: string[];
  unreachable: boolean;
  computed: boolean;
  count?: number;
}

export interface Edge {
  from: Id;
  to: Id;
  label: string | null;
  kind: "next" | "branch" | "jump" | "call" | "return" | "computed";
  count?: number;
}

export interface Timeline {
  step: number;
  frontier: number;
}

export interface Mark {
  step: number;
  kind: "output" | "stop" | "failure";
  text: string;
}

export interface Write extends Place {
  step: number;
  value: string;
  number?: number;
}

export interface OutputLine {
  step: number;
  text: string;
}

export type LineCount = [line: number, count: number];

export interface Counts {
  files: { path: string; lines: LineCount[] }[];
}

/** The body of the adapter's `pentaglot/screen` event, and of its answer to the request of that name. */
export interface Screen {
  width: number;
  height: number;
  /** Base64. One bit a pixel, row by row, with the leftmost in the top bit. */
  pixels: string;
  leds: number[];
  switches: number[];
  /** Steps a second; 0 is full speed. */
  clock: number;
  defaultClock: number;
}

export interface Page {
  start?: number;
  count?: number;
}

/** The requests that the views send, each as `pentaglot/<name>`. */
export interface Requests {
  timeline: { args: object; body: Timeline };
  marks: { args: object; body: { marks: Mark[] } };
  seek: { args: { step: number }; body: unknown };
  history: {
    args: Page & { expression: string; frameId?: number; sample?: number; again?: boolean };
    body: { total: number; writes: Write[] };
  };
  output: { args: Page; body: { total: number; lines: OutputLine[] } };
  key: { args: { code: string; down: boolean }; body: unknown };
  switches: { args: { row: number; value: number }; body: unknown };
  clock: { args: { clock: number }; body: unknown };
}
