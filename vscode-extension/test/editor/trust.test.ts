/** The folder brings its own Pythons, which leave a mark when they are started. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { inWorkbench, shows } from "./workbench";

const MARKING_PYTHON = '#!/bin/sh\n: > "$0.started"\nexec python3 "$@"\n';

const scenario = inWorkbench(
  {
    "greet.granite": ":>trusted,s:!s:~\n:!unreached\n:<nowhere\n",
    "fine.granite": ":>trusted,s:!s\n",
    "my tools/python": MARKING_PYTHON,
    ".venv/bin/python": MARKING_PYTHON,
    ".vscode/settings.json": JSON.stringify({ "pentaglot.python": "${workspaceFolder}/my tools/python" }),
  },
  { restricted: true, settings: { "pentaglot.python": ".venv/bin/python" } },
);

scenario("an untrusted folder is analysed, and nothing in it runs until it is trusted", async (code) => {
  const started = () =>
    ["my tools", ".venv/bin"].filter((f) => existsSync(path.join(code.folder, f, "python.started")));
  await code.open("greet.granite");
  await code.editor.locator(".squiggly-error").first().waitFor();
  await code.open("fine.granite");
  for (const command of ["Pentaglot: Debug File", "Pentaglot: Run File"]) {
    await code.command("Notifications: Clear All Notifications");
    await shows(code.messages, /^$/);
    await code.command(command);
    await shows(code.messages, /only in a folder that you trust/);
  }
  assert.deepEqual([started(), await code.terminal.count()], [[], 0]);

  await code.page.getByRole("button", { name: "Manage Workspace Trust" }).click();
  await code.page
    .locator(".workspace-trust-editor")
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await shows(code.page.locator(".workspace-trust-editor"), /You trust this folder/);
  await code.page.keyboard.press("Escape");
  await code.open("fine.granite");
  await code.lens("Run file").click();
  await shows(code.terminal, /^trusted Finished/);
  assert.deepEqual(started(), ["my tools"]);
});
