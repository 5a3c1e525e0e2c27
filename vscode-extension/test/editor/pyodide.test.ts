/** The editor with no Python on its PATH. */
import assert from "node:assert/strict";
import { appendFileSync, existsSync, readdirSync } from "node:fs";
import * as path from "node:path";
import { writeFiles } from "../folders";
import { ScreenView } from "./screen";
import { eventually, inWorkbench, shows } from "./workbench";

const scenario = inWorkbench(
  {
    "main.k": 'var n;\n#include "my lib/pärt.kh"\n',
    "my lib/pärt.kh": "7 n $;\nprint n;\n8 n $;\n",
    "closed.pgo": "println missing;\n",
    "dot.b4": "sys.vram.set_pixel(1, 2)\nwhile true\n  pass\n",
  },
  { python: false },
);

scenario("files are checked, and only the status item tells of Pyodide", async (code) => {
  await code.open("main.k");
  await code.languageStatus(/Pentaglot on Pyodide: ready.*No Python 3\.11/);
  await code.command("View: Toggle Problems");
  await shows(code.page.locator(".markers-panel"), /closed\.pgo.*missing/);
  writeFiles(code.folder, { "closed.pgo": "println 1;\n" });
  await shows(code.page.locator(".markers-panel"), /^(?!.*missing).*main\.k/);
  assert.equal(await code.messages.count(), 0);
});

scenario("an untitled buffer runs, and reads what is typed", async (code) => {
  await code.newBuffer("Granite", ":>Number? ,n:?n\n:mn,2,n:!n\n");
  await code.lens("Run file").click();
  await shows(code.terminal, /^Number\?$/);
  await code.page.keyboard.type("21\n");
  await shows(code.terminal, /^Number\? 21 42 Finished with exit code 0/);
});

scenario("the debugger stops in an unsaved header, and steps back", async (code) => {
  await code.open("my lib/pärt.kh");
  await code.goTo(1, 2);
  await code.type("5");
  await code.toggleBreakpoint(3);
  await code.open("main.k");
  await code.lens("Debug file").click();
  await code.stopsAt(3);
  await shows(code.terminal, /^75\b/);
  await code.press("Step Back");
  await code.stopsAt(2);
  await code.showsVariable(/n ?[=:] ?75\b/);
});

scenario("a program draws on the screen, and Stop ends its loop", async (code) => {
  await code.open("dot.b4");
  await code.lens("Run file").click();
  await eventually(async () => assert.equal((await new ScreenView(code.page).picture())[2]?.[1], "#"));
  await code.press("Stop");
  await shows(code.terminal, /Stopped|Finished/);
});

scenario("a crashed server comes back, with the unsaved text", async (code) => {
  const { extensions } = code.server;
  const installed = readdirSync(extensions).find((name) => name.includes("pentaglot")) ?? "";
  const fuse = path.join(code.folder, "fuse");
  // From now on, a worker removes that file when it sees it, and dies.
  appendFileSync(
    path.join(extensions, installed, "dist/runtime/node-worker.js"),
    `const disk = await import("node:fs"), fuse = ${JSON.stringify(fuse)};
    setInterval(() => disk.existsSync(fuse) && (disk.rmSync(fuse), process.exit(1)), 50);`,
  );
  await code.command("Pentaglot: Restart Server");
  await code.newBuffer("Pongo", "println first;\n");
  await code.command("View: Toggle Problems");
  await shows(code.page.locator(".markers-panel"), /first/);
  writeFiles(code.folder, { fuse: "" });
  await eventually(() => assert.ok(!existsSync(fuse)));
  await code.type("println second;\n");
  await shows(code.page.locator(".markers-panel"), /first.*second/);
  assert.equal(await code.messages.count(), 0);
});
