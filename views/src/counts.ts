/** Counts as an editor's margin shows them. This file needs no DOM. */
import type { Counts } from "./protocol";

export const HEAT_LEVELS = 5;

export interface MarginLabel {
  line: number;
  count: number;
  /** At most four characters. */
  label: string;
  /** 0 for a line that never ran, otherwise from 1 to `HEAT_LEVELS`. */
  heat: number;
}

/** Each file's labels, by its path. Heat compares across files. */
export function marginLabels({ files }: Counts): Map<string, MarginLabel[]> {
  const most = files.flatMap(({ lines }) => lines).reduce((most, [, count]) => Math.max(most, count), 0);
  return new Map(
    files.map(({ path, lines }) => [
      path,
      lines.map(([line, count]) => ({ line, count, label: shortCount(count), heat: heat(count, most) })),
    ]),
  );
}

/** The scale is logarithmic, since an inner loop outruns all else by orders of magnitude. */
export function heat(count: number, most: number): number {
  if (count <= 1) return count;
  return 1 + Math.round(((HEAT_LEVELS - 1) * Math.log(count)) / Math.log(most));
}

const COMPACT = new Intl.NumberFormat("en", { notation: "compact" });

export function shortCount(count: number): string {
  return count < 10_000 ? String(count) : COMPACT.format(count);
}
