/** The screen's bitmap: decoding and scaling. */

/** Turns the adapter's one-bit picture into RGBA. Unlit pixels are transparent. */
export function unpackPixels(base64: string, count: number): Uint8ClampedArray<ArrayBuffer> {
  const bytes = atob(base64);
  const rgba = new Uint8ClampedArray(count * 4);
  for (let pixel = 0; pixel < count; pixel++) {
    if (bytes.charCodeAt(pixel >> 3) & (0x80 >> (pixel & 7))) rgba[pixel * 4 + 3] = 255;
  }
  return rgba;
}

/** The largest size in CSS pixels that fits and gives every pixel the same whole number of device pixels. */
export function crispSize(room: number, pixels: number, deviceRatio: number): number {
  return (Math.max(1, Math.floor((room * deviceRatio) / pixels)) * pixels) / deviceRatio;
}
