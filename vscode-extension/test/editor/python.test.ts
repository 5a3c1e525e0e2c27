import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import * as path from "node:path";
import { EXTENSION, writeFiles } from "../folders";
import { createBarePython } from "./codeServer";
import { inWorkbench, shows, type Workbench } from "./workbench";

const scenario = inWorkbench(
  { "greet.granite": ":>found,s:!s\n", ".vscode/settings.json": '{"pentaglot.python": "python9"}' },
  { python: false },
);

function configure(code: Workbench, settings: object): void {
  writeFiles(code.folder, { ".vscode/settings.json": JSON.stringify(settings) });
}

scenario("a setting that names no Python gets one message, and a right one mends it", async (code) => {
  await code.open("greet.granite");
  await shows(code.messages, /needs Python 3\.11 or newer.*Tried: python9 \(not found\)/);
  assert.equal(await code.messages.count(), 1);
  await code.command("Notifications: Clear All Notifications");
  await code.languageStatus(/Pentaglot: failed.*needs Python 3\.11/);
  await code.page.keyboard.press("Escape");

  createBarePython(path.join(code.folder, "an env"));
  configure(code, { "pentaglot.python": "an env/bin/python" });
  await code.lens("Run file").click();
  await shows(code.terminal, /^found Finished/);
});

scenario("a setting chooses another install", async (code) => {
  const python = path.join(createBarePython(path.join(code.folder, "other")), "python");
  await code.open("greet.granite");
  configure(code, { "pentaglot.python": python, "pentaglot.server": "installed" });
  await shows(code.messages, /Pentaglot is not installed/);
  assert.equal(await code.messages.count(), 1);

  const where = ["-c", "import sysconfig; print(sysconfig.get_path('purelib'), end='')"];
  const packages = execFileSync(python, where, { encoding: "utf8" });
  cpSync(path.join(EXTENSION, "dist/packages"), packages, { recursive: true });
  await code.page.getByRole("button", { name: "Try Again" }).click();
  await code.lens("Run file").click();
  await shows(code.terminal, /^found Finished/);
  assert.ok(existsSync(path.join(packages, "pentaglot_server/cli/__pycache__")));
});

scenario("a setting chooses Pyodide, whatever the Python", async (code) => {
  await code.open("greet.granite");
  configure(code, { "pentaglot.python": "python9", "pentaglot.server": "pyodide" });
  await code.languageStatus(/Pentaglot on Pyodide: ready.*pentaglot\.server/);
});
