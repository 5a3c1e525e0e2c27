import type { App } from "../app.ts";

export function installRunning(app: App): void {
  app.slots.panel.textContent = "";
}
