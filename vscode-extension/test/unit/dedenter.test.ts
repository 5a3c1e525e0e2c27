/** Types into an editor that drops some on-type answers, as VS Code does when the next key comes first. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { BLOCK_RULES, indentOf } from "../../src/indent/blocks";
import { Dedenter } from "../../src/indent/dedenter";

/** `⇥` and `⇤` indent and outdent the line. The answers to keys between `«` and `»` are dropped. */
function typed(language: string, above: string[], keys: string): string {
  const dedenter = new Dedenter(BLOCK_RULES[language] ?? assert.fail(language));
  const lines = [...above, indentOf(above.at(-1) ?? "")];
  const document = {
    get lineCount() {
      return lines.length;
    },
    lineAt: (line: number) => ({ text: lines[line] ?? assert.fail(`no line ${line}`) }),
  };
  let isDropping = false;
  for (const key of keys) {
    if ("«»".includes(key)) {
      isDropping = key === "«";
      continue;
    }
    const last = lines.pop() ?? "";
    if (key === "\n") lines.push(last, indentOf(last));
    else lines.push({ "⇥": `  ${last}`, "⇤": last.slice(2) }[key] ?? last + key);
    dedenter.documentChanged(document);
    if ("⇥⇤".includes(key)) continue;
    const edits = dedenter.onType(document, { line: lines.length - 1, character: last.length + 1 }, key);
    if (isDropping) continue;
    for (const { line, from, to } of edits) lines[line] = to + document.lineAt(line).text.slice(from.length);
    dedenter.documentChanged(document);
  }
  return lines.slice(above.length).join("\n");
}

const NESTED: Record<string, string[]> = {
  b4: ["if a", "  if b", "    x++"],
  knl: ["if 1 then", "  if 2 then", "    3;"],
};

for (const [language, keys, expected] of [
  ["b4", "else if d == 1", "  else if d == 1"],
  ["b4", "«else »if d == 1", "  else if d == 1"],
  ["b4", "«else if (d»)", "  else if (d)"],
  ["b4", "«else if d»\nx", "  else if d\n  x"],
  ["b4", "«else»where = 1", "    elsewhere = 1"],
  ["b4", "else«where »= 1", "    elsewhere = 1"],
  ["b4", "«else »⇤⇤if d\n", "else if d\n"],
  ["b4", "else⇥ if d\n", "    else if d\n    "],
  ["knl", "«end else »then", "  end else then"],
  ["knl", "end⇥; 1\n", "    end; 1\n    "],
] as const) {
  test(`typing ${JSON.stringify(keys)} in ${language}`, () => {
    assert.equal(typed(language, NESTED[language] ?? [], keys), expected);
  });
}
