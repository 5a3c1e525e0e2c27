import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { writeFiles } from "../folders";
import { eventually, inWorkbench, shows } from "./workbench";

const ODD_NAME = `-it's "a b" $(echo x); \${env:HOME} é.granite`;

const scenario = inWorkbench(
  {
    "double.granite": ":>Number? ,n:?n\n:mn,2,n:!n\n",
    "saved.granite": ":>1,n\n:!n\n",
    "endless.granite": ":>spinning,s:!s\n:@again:<again\n",
    "bank.sn": "12 07 41\n37 07\n03 00 07\n",
    "lines.k": "print 1; print 2;\n",
    "main.k": '#include "part.kh"\n',
    "part.kh": "print 1;\n",
    "project/more.k": "print 3; print 4;\n",
    "project/pentaglot.toml": '[dialects]\nknl = "0.1"\n',
    [`\${userHome}/${ODD_NAME}`]: ":>odd name,s:!s\n",
  },
  { settings: { "pentaglot.dialects.knl": "0.2" } },
);

scenario("a run reads what is typed in its terminal", async (code) => {
  await code.open("double.granite");
  await code.page.getByRole("button", { name: "Run File" }).first().click();
  await shows(code.terminal, /^Number\?$/);
  await code.page.keyboard.type("21\n");
  await shows(code.terminal, /^Number\? 21 42 Finished with exit code 0/);
  await code.page.keyboard.press("Enter");
  await code.terminal.waitFor({ state: "detached" });
});

scenario("Ctrl-C ends a run and keeps its output", async (code) => {
  await code.open("endless.granite");
  await code.command("Pentaglot: Run File");
  await shows(code.terminal, /spinning/);
  await code.page.keyboard.press("Control+C");
  await shows(code.terminal, /spinning.*exit code 130/);
});

scenario("an untitled buffer runs and stops at a breakpoint", async (code) => {
  const copies = () => readdirSync(code.server.temporary).filter((name) => name.startsWith("pentaglot-"));
  await code.newBuffer("Granite", ":>7,n\n:mn,n,n\n:!n:dn,0,n\n");
  await code.lens("Run file").click();
  await shows(code.terminal, /^49 .*Untitled-1:3:/);
  assert.equal(copies().length, 1);
  await code.command("Terminal: Kill All Terminals");
  await eventually(() => assert.deepEqual(copies(), []));

  await code.toggleBreakpoint(2);
  await code.page.keyboard.press("F5");
  await code.stopsAt(2);
  await code.showsVariable(/n ?[=:] ?7\b/);
});

scenario("unsaved text runs as it reads, after a restart too", async (code) => {
  await code.open("saved.granite");
  await code.goTo(1, 4);
  await code.type("5");
  await code.lens("Run file").click();
  await shows(code.terminal, /^15 Finished/);

  await code.toggleBreakpoint(2);
  await code.lens("Debug file").click();
  await code.showsVariable(/n ?[=:] ?15\b/);
  await code.goTo(1, 5);
  await code.type("9");
  await code.press("Restart");
  await code.showsVariable(/n ?[=:] ?159\b/);
  assert.equal(readFileSync(path.join(code.folder, "saved.granite"), "utf8"), ":>1,n\n:!n\n");
});

scenario("so does an unsaved header", async (code) => {
  await code.open("part.kh");
  await code.goTo(1, 8);
  await code.type("5");
  await code.open("main.k");
  await code.lens("Run file").click();
  await shows(code.terminal, /^15\b/);
  await code.lens("Debug file").click();
  await shows(code.terminal, /^15\b/);
});

scenario("a name with blanks, quotes and variables is passed as it is", async (code) => {
  await code.command("View: Show Explorer");
  await code.page.getByRole("treeitem", { name: "${userHome}" }).click();
  await code.page.getByRole("treeitem", { name: ODD_NAME }).dblclick();
  await code.lens("Run file").click();
  await shows(code.terminal, /^odd name Finished with exit code 0/);
  await code.lens("Debug file").click();
  await shows(code.terminal, /^odd name/);
});

scenario("the editor's dialect applies unless a pentaglot.toml has one", async (code) => {
  for (const [name, output] of [
    ["lines.k", /^12\b/],
    ["project/more.k", /^3 4\b/],
  ] as const) {
    await code.open(name);
    await code.lens("Run file").click();
    await shows(code.terminal, output);
    await code.lens("Debug file").click();
    await shows(code.terminal, output);
    await code.tidy();
  }
});

scenario("an unnamed bank shows its value inline and on hover", async (code) => {
  await code.open("bank.sn");
  await code.toggleBreakpoint(2);
  await code.lens("Debug file").click();
  await code.stopsAt(2);
  await shows(code.line("37 07"), /@07 = 41/);
  await code.line("37 07").getByText("07", { exact: true }).first().hover();
  await shows(code.page.locator(".debug-hover-widget"), /\b41\b/);
});

scenario("a launch.json gives the program, its input and a stop on entry", async (code) => {
  const launch = { type: "pentaglot", request: "launch", name: "Mine", program: "double.granite" };
  const configurations = [
    { ...launch, stdin: "50\n", stopOnEntry: true },
    { ...launch, name: "Plain", terminal: false },
  ];
  writeFiles(code.folder, { ".vscode/launch.json": JSON.stringify({ version: "0.2.0", configurations }) });
  await code.pick("debug Mine", "Mine");
  await code.stopsAt(1);
  await code.press("Continue");
  await shows(code.terminal, /\b100\b/);
});

scenario("with no terminal, the program reads what is typed in the console", async (code) => {
  await code.pick("debug Plain", "Plain");
  await shows(code.console, /Number\?/);
  await code.typeInConsole("617");
  await shows(code.console, /1234/);
});
