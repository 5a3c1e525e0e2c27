import type { RunState, Host, View } from "../protocol";

export const mountTimeline: (element: HTMLElement, host: Host) => View<RunState> = () => {
  throw new Error("This view is not written yet.");
};
