import type { FrameLocator, Locator, Page } from "playwright-core";

/** The Blizzard 4 panel, as the user sees it. */
export class ScreenView {
  readonly frame: FrameLocator;
  readonly canvas: Locator;
  readonly status: Locator;

  constructor(page: Page) {
    this.frame = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    this.canvas = this.frame.locator("canvas");
    this.status = this.frame.getByRole("status");
  }

  /** The rows of the canvas, with `#` for a lit pixel. */
  picture(): Promise<string[]> {
    return this.canvas.evaluate((canvas: HTMLCanvasElement) => {
      const { width, height } = canvas;
      const rgba = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
      const pixel = (x: number, y: number) => (rgba[(y * width + x) * 4 + 3] ? "#" : ".");
      return Array.from({ length: height }, (_, y) =>
        Array.from({ length: width }, (_, x) => pixel(x, y)).join(""),
      );
    });
  }

  /** The first row of LEDs, as a word. */
  leds(): Promise<number> {
    return this.frame
      .locator(".pg-leds > *")
      .evaluateAll((leds) =>
        leds.slice(0, 16).reduce((word, led) => word * 2 + Number(led.matches(".lit")), 0),
      );
  }
}
