/** Where the keys go while a program runs, and what happens when it cannot start. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { EXTENSION } from "../folders";
import { ScreenView } from "./screen";
import { eventually, inWorkbench, shows, textOf, type Workbench } from "./workbench";

const scenario = inWorkbench({
  "bricks.b4": readFileSync(path.join(EXTENSION, "../examples/b4/bricks.b4"), "utf8"),
  "ask.pgo": 'short n = input "How many?";\nprintln n * 2;\nn = input "And now?";\nprintln n;\n',
  "key.sn": "14 02 Key?\n03 00 02\n04 02 01\n03 00 01\n",
  "words.k": 'string w;\nscan w;\nprint "read";\n',
  "count.granite": ":>0,n\n:>3,n\n:!n\n",
  "edited.granite": ":>1,n\n:>2,n\n:>3,n\n:>4,n\n:>5,n\n:!n\n",
  "broken.b4": "let u16 a = 1\n\nlet u16 b = = 2\n",
  "broken.pgo": "short a = 1;\n\nshort = ;\n",
});

async function isUnedited(code: Workbench): Promise<void> {
  assert.equal(await code.page.locator(".tab.dirty").count(), 0);
}

scenario("a game keeps the keys after F5, F6, F5, and at the stop", async (code) => {
  const { keyboard } = code.page;
  const screen = new ScreenView(code.page);
  await code.open("bricks.b4");
  await keyboard.press("F5");
  await shows(screen.status, /Running/);
  await keyboard.press("F6");
  await shows(screen.status, /Paused/);
  await code.editor.locator(".debug-top-stack-frame-line").waitFor();
  await keyboard.press("Space");
  await code.focusEditor();
  await keyboard.press("F5");
  await shows(screen.status, /Running/);
  const waiting = await screen.picture();
  await keyboard.press("Space");
  await eventually(async () => assert.notDeepEqual(await screen.picture(), waiting));
  await shows(code.terminal, /SCORE/);
  await isUnedited(code);
});

scenario("a prompt takes the keys, also after a stop", async (code) => {
  const { keyboard } = code.page;
  await code.open("ask.pgo");
  await code.toggleBreakpoint(3);
  await keyboard.press("F5");
  await shows(code.terminal, /^How many\?$/);
  for (const key of ["5", "Backspace", "ArrowUp", "4", "Enter"]) await keyboard.press(key);
  await code.stopsAt(3);
  await code.focusEditor();
  await keyboard.press("F10");
  await shows(code.terminal, /^How many\? ?4 8 And now\?$/);
  await code.page.locator(".terminal-wrapper.active .xterm.focus").waitFor();
  await keyboard.type("7\n");
  await code.stopsAt(4);
  await keyboard.press("F5");
  await shows(code.terminal, /And now\? ?7 7 Finished with exit code 0/);
  await isUnedited(code);
});

scenario("a single key needs no Enter, and Ctrl-D ends the input", async (code) => {
  await code.open("key.sn");
  await code.page.keyboard.press("F5");
  await shows(code.terminal, /^Key\?$/);
  await code.page.keyboard.press("A");
  await shows(code.terminal, /^Key\? ?65 Finished/);

  await code.open("words.k");
  await code.page.keyboard.press("F5");
  await shows(code.terminal, /^$/);
  await code.page.locator(".terminal-wrapper.active .xterm.focus").waitFor();
  await code.page.keyboard.press("Control+D");
  await shows(code.terminal, /^read Finished/);
});

scenario("a syntax error leads to its line, with no dialog", async (code) => {
  for (const name of ["broken.b4", "broken.pgo"]) {
    await code.open(name);
    for (const start of [() => code.page.keyboard.press("F5"), () => code.lens("Run file").click()]) {
      await code.goTo(1);
      await start();
      await shows(code.cursor, /Ln 3,/);
      await code.toolbar.waitFor({ state: "hidden" });
      await shows(code.terminal, new RegExp(`${name}:3:.*Press Enter`));
      assert.equal(await textOf(code.page.locator(".monaco-dialog-box")), "");
      await code.editor.locator(".view-overlays.focused").waitFor({ state: "attached" });
    }
  }
});

scenario("a hint is unlike a value, and saving an edit offers a restart", async (code) => {
  await code.open("count.granite");
  await code.toggleBreakpoint(2);
  await code.page.keyboard.press("F5");
  await code.stopsAt(2);
  await shows(code.line(":>3,n"), /n ← 3.*n = 0/);
  await code.goTo(1);
  await code.type(":>1,m\n");
  await code.page.keyboard.press("Control+S");
  await shows(code.messages, /source has changed/);
  await code.page.locator(".notification-toast").getByRole("button", { name: "Restart" }).click();
  await code.showsVariable(/m ?[=:] ?1\b/);
  await code.stopsAt(3);
});

scenario("a breakpoint that is set after an unsaved edit stops at its statement", async (code) => {
  await code.open("edited.granite");
  await code.toggleBreakpoint(1);
  await code.page.keyboard.press("F5");
  await code.stopsAt(1);
  await code.goTo(2);
  await code.type("\n\n");
  await code.toggleBreakpoint(5);
  await code.page.keyboard.press("F5");
  await code.stopsAt(5);
  await code.showsVariable(/n ?[=:] ?2\b/);
});
