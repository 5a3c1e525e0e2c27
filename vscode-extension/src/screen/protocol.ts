/** The messages between the debug adapter, the extension and the screen's page. */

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

export type Status = "running" | "paused" | "ended";

export interface ToPage {
  status: Status;
  screen: Screen | undefined;
}

/** Each but `ready` goes on to the adapter, as the request `pentaglot/<request>`. */
export type FromPage =
  | { request: "ready" }
  | { request: "key"; body: { code: string; down: boolean } }
  | { request: "switches"; body: { row: number; value: number } }
  | { request: "clock"; body: { clock: number } };
