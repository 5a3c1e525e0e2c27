import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { inWorkbench, shows, type Workbench } from "./workbench";

const scenario = inWorkbench({
  "closed.granite": ":<nowhere\n",
  "library.b4": "sys.print_u16(1, 0, 0)\n",
  "main.k": '#include "part.kh"\n',
  "part.kh": 'print "part";\n',
  "project/pentaglot.toml": '[dialects]\nknl = "0.2" # kept\n',
  "project/set.k": 'print "set";\n',
});

function read(code: Workbench, name: string): string {
  return readFileSync(path.join(code.folder, name), "utf8");
}

async function changeDialect(code: Workbench, from: RegExp, to: string): Promise<void> {
  await (await code.languageStatus(from)).getByText("Change").click();
  await code.page.locator(".quick-input-list .label-name").getByText(to, { exact: true }).click();
}

scenario("a closed file's problem shows before any file is opened", async (code) => {
  await code.command("View: Toggle Problems");
  await shows(code.page.locator(".markers-panel"), /closed\.granite.*nowhere/);
});

scenario("the walkthrough's steps complete as they are followed", async (code) => {
  const steps = code.page.locator(".getting-started-step");
  const follow = async (title: string, action: (button: () => Promise<void>) => Promise<void>) => {
    const step = steps.filter({ has: code.page.getByText(title, { exact: true }) });
    await step.getByText(title, { exact: true }).click();
    assert.equal(await step.locator(".complete").count(), 0);
    await action(() => step.locator(".monaco-button").click());
    await step.locator(".complete").waitFor();
  };
  await code.command("Pentaglot: Open Walkthrough");
  await follow("Open a program", (button) => button());
  await follow("Make a mistake", async () => {
    await code.goTo(6, 13);
    await code.page.keyboard.press("Backspace");
  });
  await code.type("t");
  await follow("Run it", (button) => button());
  await shows(code.terminal, /3\.\.\. 2\.\.\. 1\.\.\. serve!/);
  await code.toggleBreakpoint(10);
  await follow("Stop at a breakpoint", (button) => button());
  await code.showsVariable(/left = 0/);
  await follow("Step backwards", (button) => button());
  await code.stopsAt(9);
  await code.press("Step Back");
  await code.showsVariable(/left = 1/);
});

scenario("an example runs with its header", async (code) => {
  await code.command("Pentaglot: Open Example...");
  await code.page.getByPlaceholder("Open a copy").fill("sum.k");
  await code.page.keyboard.press("Enter");
  await code.lens("Run file").click();
  await shows(code.terminal, /whole numbers/);
  await code.page.keyboard.type("4 5\n");
  await code.page.keyboard.press("Control+D");
  await shows(code.terminal, /Their sum is 9/);
});

scenario("a dialect is changed where it takes effect", async (code) => {
  await code.open("project/set.k");
  await changeDialect(code, /Dialect: 0\.2.*pentaglot\.toml/, "0.1");
  await code.languageStatus(/Dialect: 0\.1.*pentaglot\.toml/);
  assert.equal(read(code, "project/pentaglot.toml"), '[dialects]\nknl = "0.1" # kept\n');

  await code.open("main.k");
  await changeDialect(code, /Dialect: 0\.1.*default/, "0.2");
  await code.languageStatus(/Dialect: 0\.2.*settings/);
  assert.deepEqual(JSON.parse(read(code, ".vscode/settings.json")), { "pentaglot.dialects.knl": "0.2" });
});

scenario("a library name opens a page that cannot be run", async (code) => {
  await code.open("library.b4");
  const run = code.page.locator(".editor-actions").getByRole("button", { name: /^Run/ }).first();
  await run.waitFor();
  await code.goTo(1, 8);
  await code.page.keyboard.press("F12");
  await shows(code.page.locator('.monaco-editor[data-uri^="pentaglot:"] .view-lines'), /print_u16/);
  await run.waitFor({ state: "hidden" });
});

scenario("renaming a header updates its include", async (code) => {
  await code.command("View: Show Explorer");
  await code.page.getByRole("treeitem", { name: "part.kh" }).click();
  await code.page.keyboard.press("F2");
  await code.page.locator(".explorer-folders-view input").fill("piece.kh");
  await code.page.keyboard.press("Enter");
  await code.page.getByRole("button", { name: "OK", exact: true }).click();
  await code.open("main.k");
  await code.line('#include "piece.kh"').waitFor();
});
