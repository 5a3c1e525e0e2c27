import type { RunState, Host, View } from "../protocol";

export const mountOutput: (element: HTMLElement, host: Host) => View<RunState> = () => {
  throw new Error("This view is not written yet.");
};
