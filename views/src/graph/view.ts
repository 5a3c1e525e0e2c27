import type { FlowGraphState, Host, View } from "../protocol";

export const mountFlowGraph: (element: HTMLElement, host: Host) => View<FlowGraphState> = () => {
  throw new Error("This view is not written yet.");
};
