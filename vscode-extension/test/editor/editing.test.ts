import assert from "node:assert/strict";
import { writeFiles } from "../folders";
import { eventually, inWorkbench, shows, textOf } from "./workbench";

const scenario = inWorkbench({
  "loop.granite": ":>0,i\n:@again\n:^i:-again,i,10\n",
  "hello.sn": "02 01 greeting\n14 01 Hello\n",
  "empty.b4": "",
  "empty.k": "",
});

scenario("the listing follows edits and cannot be edited", async (code) => {
  await code.open("hello.sn");
  await code.command("Pentaglot: Show Listing");
  const listing = code.page.locator('.monaco-editor[data-uri^="pentaglot-listing:"]');
  await shows(listing.locator(".view-lines"), /STR greeting Hello$/);
  await code.goTo(3);
  await code.type("03 00 01");
  await shows(listing.locator(".view-lines"), /STR greeting Hello << OUT greeting$/);
  await listing.click();
  await code.page.keyboard.type("x");
  await shows(listing.locator(".monaco-editor-overlaymessage"), /read-only/);
});

scenario("a label's lens opens its uses", async (code) => {
  await code.open("loop.granite");
  await code.lens("1 use").click();
  await shows(code.page.locator(".reference-zone-widget .ref-tree"), /:-again,i,10/);
});

scenario("Enter indents a block, and end closes one", async (code) => {
  const lines = async () =>
    (await code.editor.locator(".view-line").allInnerTexts()).map((line) => line.replace(/\s/g, " ")).sort();
  for (const [name, keys, expected] of [
    ["empty.b4", "while true \nbreak \nx", ["  break ", "while true ", "x"]],
    ["empty.k", "if 1 then \n2; \nend", ["    2; ", "end", "if 1 then "]],
  ] as const) {
    await code.open(name);
    // VS Code loads a language's rules some time after it shows the file.
    await eventually(async () => {
      await code.page.keyboard.press("Control+A");
      await code.page.keyboard.type(keys);
      assert.deepEqual(await lines(), expected);
    });
  }
});

scenario("the server restarts on request, and the log says so", async (code) => {
  await code.open("loop.granite");
  await code.lens("Run file").waitFor();
  await code.command("Pentaglot: Restart Server");
  await code.command("Pentaglot: Show Log");
  await shows(code.page.locator(".output-view .view-lines"), /(Using the bundled server.*){2}/);
  await code.goTo(4);
  await code.type(":<nowhere");
  await code.editor.locator(".squiggly-error").waitFor();
  assert.equal(await textOf(code.messages), "");
});

scenario("settings apply at once", async (code) => {
  await code.open("loop.granite");
  await code.goTo(4);
  await code.type(":<nowhere");
  await code.editor.locator(".squiggly-error").waitFor();
  await shows(code.line(":^i"), /jump to again/);
  const settings = {
    "pentaglot.inlayHints.operations": false,
    "pentaglot.severities": { "undefined-label": "warning" },
  };
  writeFiles(code.folder, { ".vscode/settings.json": JSON.stringify(settings) });
  await code.editor.locator(".squiggly-warning").waitFor();
  await shows(code.line(":^i"), /^:\^i:-again,i,10$/);
});
