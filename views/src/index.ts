/** The views. A page also needs `views.css`. Each view fills the element that it is given, which needs a height. */
export { HEAT_LEVELS, marginLabels, type MarginLabel } from "./counts";
export { mountFlowGraph } from "./graph/view";
export type * from "./protocol";
export { mountHistory } from "./run/history";
export { mountOutput } from "./run/output";
export { mountTimeline } from "./run/timeline";
export { mountScreen } from "./screen/view";
