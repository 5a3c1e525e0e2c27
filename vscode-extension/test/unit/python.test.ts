import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import {
  findPython,
  terminalArguments,
  launcherCommand,
  resolveSetting,
  type PythonSearch,
} from "../../src/toolchain/python";
import { EXTENSION, type Files, temporaryFolder } from "../folders";

const SEARCH: PythonSearch = { setting: "", kind: "bundled", folder: undefined, neutralFolder: EXTENSION };
const POSIX = { skip: process.platform === "win32" && "the stand-in Pythons are shell scripts" };

function standIn(version: [number, number], executable: string, installed = false): string {
  return `#!/bin/sh\necho '${JSON.stringify({ version, executable, installed })}'\n`;
}

async function findAmong(onPath: Files, search: Partial<PythonSearch> = {}): Promise<string> {
  const before = process.env.PATH;
  process.env.PATH = temporaryFolder(onPath);
  try {
    return await findPython({ ...SEARCH, ...search });
  } finally {
    process.env.PATH = before;
  }
}

test("the setting is resolved against the folder and the home directory", POSIX, () => {
  const folder = "/my work/$&";
  assert.equal(resolveSetting("${workspaceFolder}/an env/python", folder), "/my work/$&/an env/python");
  assert.equal(resolveSetting("../env/python", folder), "/my work/env/python");
  assert.equal(resolveSetting("~/env/python", folder), path.join(homedir(), "env/python"));
  assert.equal(resolveSetting(" python3.12 ", folder), "python3.12");
  assert.equal(resolveSetting("", folder), undefined);
});

test("without a trusted folder, only a setting that points outside it counts", POSIX, () => {
  assert.equal(resolveSetting("${workspaceFolder}/.venv/bin/python", undefined), undefined);
  assert.equal(resolveSetting(".venv/bin/python", undefined), undefined);
  assert.equal(resolveSetting("/opt/python", undefined), "/opt/python");
});

test("old and broken Pythons are passed over", POSIX, async () => {
  const onPath = {
    python3: "#!/bin/sh\nexit 127\n",
    python: standIn([2, 7], "/two"),
    "python3.12": standIn([3, 12], "/twelve"),
  };
  assert.equal(await findAmong(onPath), "/twelve");
});

test("with none, one message names each candidate, its fault and the remedy", POSIX, async () => {
  const onPath = { python3: standIn([3, 10], "/ten"), python: "#!/bin/sh\necho hello\n" };
  await assert.rejects(
    findAmong(onPath),
    /3\.11 or newer.*Set pentaglot\.python.*python3 \(version 3\.10\), python \(not a working Python\), python3\.14 \(not found\)/,
  );
});

test("the installed copy needs a Python that has it", POSIX, async () => {
  const bare = { python3: standIn([3, 11], "/bare") };
  await assert.rejects(findAmong(bare, { kind: "installed" }), /python3 \(Pentaglot is not installed\)/);
  const both = { ...bare, python: standIn([3, 11], "/ours", true) };
  assert.equal(await findAmong(both, { kind: "installed" }), "/ours");
});

test("the folder's .venv is the last resort", POSIX, async () => {
  const folder = temporaryFolder({ ".venv/bin/python": standIn([3, 13], "/venv") });
  assert.equal(await findAmong({}, { folder }), "/venv");
  assert.equal(await findAmong({ python3: standIn([3, 11], "/path") }, { folder }), "/path");
});

test("a setting is one program name, never a shell command, and has no fallback", POSIX, async () => {
  const name = `a "b" $HOME; c/python`;
  const folder = temporaryFolder({ [name]: standIn([3, 11], "/odd") });
  const onPath = { python3: standIn([3, 11], "/path") };
  assert.equal(await findAmong(onPath, { folder, setting: name }), "/odd");
  await assert.rejects(
    findAmong(onPath, { folder, setting: "python3 -B" }),
    /Tried: python3 -B \(not found\)\.$/,
  );
});

async function launch(args: string[]) {
  const extension = temporaryFolder({
    "python/launcher.py": readFileSync(path.join(EXTENSION, "python/launcher.py"), "utf8"),
    "dist/packages/pentaglot_server/cli/main.py":
      "import json, sys\ndef main():\n    print(json.dumps(sys.argv[1:]))\n    return 3\n",
  });
  const command = launcherCommand(await findPython(SEARCH), extension, "bundled", args);
  const { stdout, status } = spawnSync(command.executable, command.args, {
    cwd: temporaryFolder({ "json.py": "raise SystemExit(9)", "subprocess.py": "raise SystemExit(9)" }),
    env: { ...process.env, PYTHONPATH: ".", PYTHONDONTWRITEBYTECODE: "1" },
    encoding: "utf8",
  });
  return { stdout, status, extension };
}

test("the launcher imports nothing from the working directory, and caches byte-code", async () => {
  const { stdout, status, extension } = await launch(["run", "--", `it's "a b".k`]);
  assert.deepEqual([JSON.parse(stdout), status], [["run", "--", `it's "a b".k`], 3]);
  assert.ok(existsSync(path.join(extension, "dist/packages/pentaglot_server/cli/__pycache__")));
});

test("a run in a terminal gets its arguments back, and reports its exit code", async () => {
  const args = ["run", "--", "--terminal", "${file} 100%41"];
  const encoded = terminalArguments(temporaryFolder(), args);
  assert.doesNotMatch(encoded.join(""), /[$ ]/);
  const [printed = "", ...rest] = (await launch(encoded)).stdout.split("\n");
  assert.deepEqual(JSON.parse(printed), args);
  assert.match(rest.join(""), /Finished with exit code 3\./);
});
