/** Types as a person does, and compares the file with what was meant. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { eventually, inWorkbench, shows, type Workbench } from "./workbench";

const KEY_MS = 15;
const LIST_MS = 300;

/** Indentation is left to the editor. `⌫` is Backspace, and at `‸` the suggestion list must be open. */
const PROGRAMS: Record<string, string[]> = {
  granite: [":>1,total", ":>5,t‸", ":<loop_end", ":@loop‸", ':>say (it) "now,say', ":!t‸", ":@loop_end"],
  sn: ["02 01 loop", "02 02 l", "14 01 say (it", "12 02 1", "01 01 ask", "03 00 ‸01", "37 ‸02 ;; data"],
  pgo: [
    "short total = (1 + (2)); # a (note",
    "short t = total‸;",
    'print "a (b \\";',
    "goto loop_end;",
    "lbl loop‸;",
    "lbl loop_end;",
  ],
  k: [
    "var index;",
    "var i",
    'array var ending[2]; print "if (a \\\\";',
    "if i‸ @ then",
    "  if 1; 2 i $; end",
    "  ending @ i‸",
    "  if 1",
    "  then",
    "    $; // the end",
    "  end",
    "end else then",
    '  print "the end";',
    "end",
  ],
  b4: [
    "var u16 data_size",
    "var u16 d",
    "var u16 elsewhere",
    "if d > 0",
    "  d++",
    "  elsewhere = d‸",
    "else if d == 1",
    "  while true",
    "    break",
    '  sys.print_string(":) [")',
    "else",
    "  if d > 1",
    "    {write 1 &d}",
    "⌫⌫if d > 2",
    "  if d > 3",
    "    d++",
    "⌫⌫else",
    "  d--",
  ],
};

const scenario = inWorkbench({
  ...Object.fromEntries(Object.keys(PROGRAMS).map((extension) => [`typed.${extension}`, ""])),
  "snippet.k": "",
});

/** On a busy machine, keys that outrun the server leave the list closed. */
async function openSuggestions(code: Workbench): Promise<void> {
  await pause(LIST_MS);
  if (await code.suggestions.isHidden()) await code.page.keyboard.press("Control+Space");
  await code.suggestions.locator(".monaco-list-row").first().waitFor();
}

async function typeLine(code: Workbench, line: string): Promise<void> {
  const { keyboard } = code.page;
  let column = 1 + line.search(/\S/);
  for (const piece of line.trimStart().split(/([‸⌫]|^\w+)/)) {
    if (piece === "⌫") await keyboard.press("Backspace");
    else if (piece === "‸") await openSuggestions(code);
    else if (piece) {
      await keyboard.type(piece, { delay: KEY_MS });
      await shows(code.cursor, new RegExp(`Col ${(column += piece.length)}$`));
    }
  }
  await pause(LIST_MS);
}

async function holds(code: Workbench, name: string, expected: string): Promise<void> {
  await code.page.keyboard.press("Control+S");
  await eventually(() => assert.notEqual(readFileSync(path.join(code.folder, name), "utf8"), ""));
  assert.equal(readFileSync(path.join(code.folder, name), "utf8"), expected);
}

for (const [extension, lines] of Object.entries(PROGRAMS)) {
  scenario(`a .${extension} program is what was typed`, async (code) => {
    await code.open(`typed.${extension}`);
    await code.lens("Run file").waitFor();
    await code.focusEditor();
    for (const [number, line] of lines.entries()) {
      if (number) await code.page.keyboard.press("Enter");
      await typeLine(code, line);
    }
    await holds(code, `typed.${extension}`, lines.join("\n").replace(/[‸⌫]/g, ""));
  });
}

scenario("Tab takes a snippet where a statement starts", async (code) => {
  await code.open("snippet.k");
  await code.lens("Run file").waitFor();
  await code.focusEditor();
  await code.page.keyboard.type("let");
  await shows(code.suggestions.locator(".focused"), /^let/);
  await code.page.keyboard.press("Tab");
  await code.page.keyboard.type("size");
  await holds(code, "snippet.k", "var size; 0 size $;");
});
