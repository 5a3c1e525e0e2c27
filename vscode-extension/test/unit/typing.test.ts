import assert from "node:assert/strict";
import { test } from "node:test";
import { BLOCK_RULES } from "../../src/indent/blocks";
import { type Input, LineDiscipline } from "../../src/debug/lineDiscipline";

function terminal() {
  const seen = { echo: "", sent: [] as Input[] };
  const input = new LineDiscipline(
    (text) => (seen.echo += text),
    (given) => seen.sent.push(given),
  );
  return { input, seen };
}

test("keys that are typed ahead go to the reads in order, each as it asks", () => {
  const { input, seen } = terminal();
  input.type("12\r\nx\x1b[A34\r\x04");
  assert.deepEqual(seen, { echo: "", sent: [] });
  for (const singleKey of [false, true, true, false, false]) input.read(singleKey);
  const texts = ["12\n", "x", "\x1b[A", "34\n"].map((text) => ({ text }));
  assert.deepEqual(seen, { echo: "12\n34\n", sent: [...texts, { end: true }] });
});

test("a line is edited before it is sent, and the prompt is never erased", () => {
  const { input, seen } = terminal();
  input.read(false);
  input.type("\x7f😀\x7f");
  assert.equal(seen.echo, "😀\b \b\b \b");
  input.type("junk\x15one two\x17\x1b[Dthree\x04");
  assert.deepEqual(seen.sent, [{ text: "one three" }]);
});

for (const [language, text, expected] of [
  ["b4", "if a\n  if b\n    x++\n    else", "  "],
  ["b4", "if a\n  if b\n    x++\nelse", ""],
  ["b4", "if a\n  if b\n    x++\n  else\n    x--\n// note\n\n    else", ""],
  ["b4", "if a\n  if b\n    x++\n  x--\n  else", ""],
  ["b4", "if a\n  x++\nwhile b\n  x++\n  else", undefined],
  ["knl", ' if 1 then\n  print "end"; /* end\nend */ // end\n  end', " "],
  ["knl", "then\n  if 1;\n    2\n  end\n  end", ""],
  ["knl", " if 1\n   then", " "],
  ["knl", "if 1;\n  then", undefined],
  ["knl", "then /*\n  end", undefined],
] as const) {
  test(`the last line's place in ${JSON.stringify(text)}`, () => {
    const lines = text.split("\n");
    assert.equal(BLOCK_RULES[language]?.indentation(lines.slice(0, -1), lines.at(-1) ?? ""), expected);
  });
}
