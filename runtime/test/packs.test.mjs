// The packs leave out much of Python's library, and a module that is imported late must not miss any of it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { loadPyodide } from "pyodide";
import { BUILT } from "./client.mjs";

const IMPORT_ALL = `
import importlib, sys
names = [name for pack in sys.meta_path for name in getattr(pack, "_index", ()) if name.startswith("pentaglot_")]
failures = [] if len(names) > 400 else ["too few modules"]
for name in names:
    if not name.endswith((".__main__", ".native.engine", ".contract")):
        try:
            importlib.import_module(name)
        except Exception as error:
            failures.append(f"{name}: {error!r}")
"\\n".join(failures)
`;

test("every module of ours can be imported", async () => {
  const python = await loadPyodide({
    stdLibURL: path.resolve(BUILT, "boot.zip"),
    fsInit(FS) {
      FS.mkdir("/packs");
      for (const name of fs.readdirSync(BUILT).filter((name) => name.endsWith(".pack")))
        FS.writeFile(`/packs/${name}`, gunzipSync(fs.readFileSync(path.join(BUILT, name))));
    },
  });
  assert.equal(python.runPython(IMPORT_ALL), "");
});
