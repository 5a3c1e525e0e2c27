import assert from "node:assert/strict";
import { writeFiles } from "../folders";
import { inWorkbench, shows, textOf } from "./workbench";

const scenario = inWorkbench({
  "loop.granite": ":>0,i\n:@again\n:^i:-again,i,10\n",
  "hello.sn": "02 01 greeting\n14 01 Hello\n",
  "new.sn": "",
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

scenario("a Snowflake program is written by completion alone", async (code) => {
  const { keyboard } = code.page;
  const offer = code.page.locator(".suggest-widget.visible .monaco-list-row.focused");
  const lines: [words: string[], literal: string][] = [
    [["name", "new"], "count"],
    [["integer", "count"], "21"],
    [["add", "count", "count"], ""],
    [["print", "count"], ""],
  ];
  await code.open("new.sn");
  await code.lens("Run file").waitFor();
  await code.focusEditor();
  for (const [words, literal] of lines) {
    for (const word of words) {
      await keyboard.type(word);
      await shows(offer.locator(".highlight"), new RegExp(`^${word}$`));
      await keyboard.press("Tab");
    }
    await code.type(`${literal}\n`);
  }
  await code.lens("Run file").click();
  await shows(code.terminal, /^42 Finished/);
});

scenario("a label's lens opens its uses", async (code) => {
  await code.open("loop.granite");
  await code.lens("1 use").click();
  await shows(code.page.locator(".reference-zone-widget .ref-tree"), /:-again,i,10/);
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
  await code.type(":@spare");
  await code.editor.locator(".squiggly-hint, .squiggly-unnecessary").first().waitFor();
  await shows(code.line(":^i"), /jump to again/);
  const settings = {
    "pentaglot.inlayHints.operations": false,
    "pentaglot.severities": { "unused-label": "warning" },
  };
  writeFiles(code.folder, { ".vscode/settings.json": JSON.stringify(settings) });
  await code.editor.locator(".squiggly-warning").waitFor();
  await shows(code.line(":^i"), /^:\^i:-again,i,10$/);
});
