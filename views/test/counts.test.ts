import assert from "node:assert/strict";
import { test } from "node:test";
import { marginLabels, shortCount } from "../src/counts";

test("heat is logarithmic and compares across files", () => {
  const file = (path: string, counts: number[]) => ({
    path,
    lines: counts.map((count, index): [number, number] => [index + 1, count]),
  });
  const labels = marginLabels({ files: [file("a", [0, 1, 100]), file("b", [10_000])] });
  assert.deepEqual(
    labels.get("a")?.map(({ heat }) => heat),
    [0, 1, 3],
  );
  assert.deepEqual(labels.get("b"), [{ line: 1, count: 10_000, label: "10K", heat: 5 }]);
});

test("a label has at most four characters", () => {
  assert.deepEqual([9999, 123_456, 999_999, 1_250_000, 3e10].map(shortCount), [
    "9999",
    "123K",
    "1M",
    "1.3M",
    "30B",
  ]);
});
