/** The messages between the extension and a view's page. */
import type * as views from "../../../views/src/protocol";

/** What each view is updated with. */
export interface States {
  screen: views.ScreenState;
  flowGraph: views.FlowGraphState;
  timeline: views.RunState;
  output: views.RunState;
  history: views.HistoryState;
}

export type ViewName = keyof States;

export type ToPage =
  { type: "state"; state: States[ViewName] } | { type: "answer"; id: number; body?: unknown; error?: string };

export type FromPage =
  | { type: "ready" }
  | { type: "request"; id: number; command: string; args: object | undefined }
  | { type: "cancel"; id: number }
  | { type: "reveal"; path: string; line: number };

const REQUESTS: Record<ViewName, (keyof views.Requests)[]> = {
  screen: ["key", "switches", "clock"],
  flowGraph: [],
  timeline: ["timeline", "marks", "seek"],
  output: ["timeline", "output", "seek"],
  history: ["timeline", "history", "seek"],
};

export function maySend(view: ViewName, command: string): boolean {
  return REQUESTS[view].some((name) => command === `pentaglot/${name}`);
}
