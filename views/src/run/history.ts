import type { HistoryState, Host, View } from "../protocol";

export const mountHistory: (element: HTMLElement, host: Host) => View<HistoryState> = () => {
  throw new Error("This view is not written yet.");
};
