// `node build.mjs OUT` writes Pyodide, Pentaglot as byte code, the two workers and the licences to OUT.
// It needs a Python 3.11+ with pip, which PYTHON may name.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";
import { loadPyodide, version } from "pyodide";

const here = path.dirname(fileURLToPath(import.meta.url));
const repository = path.dirname(here);
const cache = path.join(here, "node_modules", ".cache", `pyodide-${version}`);
const NATIVE_ONLY = /^wasmtime\b/;
const PYODIDE_FILES = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"];

function python(...args) {
  const program = process.env.PYTHON || (process.platform === "win32" ? "python" : "python3");
  return execFileSync(program, args, {
    cwd: repository,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
}

/** Installs the pure-Python wheels of what pyproject.toml requires, and gives their folder. */
function installDependencies() {
  const script =
    "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\\n')";
  const required = python("-c", script)
    .trim()
    .split(/\r?\n/)
    .filter((line) => !NATIVE_ONLY.test(line));
  const folder = path.join(
    cache,
    `site-${createHash("sha256").update(required.join()).digest("hex").slice(0, 12)}`,
  );
  if (!fs.existsSync(folder)) {
    const part = `${folder}.part`;
    fs.rmSync(part, { recursive: true, force: true });
    const options =
      "--quiet --disable-pip-version-check --no-compile --only-binary :all: --platform any --python-version 3.14";
    python("-m", "pip", "install", ...options.split(" "), "--target", part, ...required);
    fs.renameSync(part, folder);
  }
  return folder;
}

async function packByteCode(dependencies, out) {
  const pyodide = await loadPyodide();
  const compiled = path.join(cache, "byte-code");
  fs.mkdirSync(compiled, { recursive: true });
  for (const [name, folder] of Object.entries({ repository, dependencies, cache: compiled, out })) {
    pyodide.mountNodeFS(`/${name}`, folder);
  }
  pyodide.runPython(fs.readFileSync(path.join(here, "pack.py"), "utf8"));
}

function copyLicences(dependencies, out) {
  const target = path.join(out, "licenses");
  fs.rmSync(target, { recursive: true, force: true });
  fs.cpSync(path.join(here, "licenses"), target, { recursive: true });
  fs.copyFileSync(path.join(repository, "LICENSE"), path.join(target, "pentaglot.txt"));
  for (const name of fs.readdirSync(dependencies).filter((name) => name.endsWith(".dist-info"))) {
    const folder = path.join(dependencies, name);
    const files = fs
      .readdirSync(folder, { recursive: true })
      .filter((file) => /(LICEN[CS]E|NOTICE)[^/\\]*$/.test(file));
    if (files.length === 0) throw new Error(`${name} has no licence to ship.`);
    const texts = files.map((file) => fs.readFileSync(path.join(folder, file), "utf8"));
    fs.writeFileSync(path.join(target, name.replace(/dist-info$/, "txt")), texts.join("\n"));
  }
}

async function bundleWorkers(out) {
  const sizes = Object.fromEntries(
    fs.readdirSync(out).map((name) => [name, fs.statSync(path.join(out, name)).size]),
  );
  const { info } = JSON.parse(fs.readFileSync(path.join(here, "node_modules/pyodide/pyodide-lock.json")));
  await esbuild.build({
    absWorkingDir: here,
    entryPoints: ["src/worker.ts", "src/node-worker.ts"],
    outdir: out,
    bundle: true,
    format: "esm",
    target: "es2022",
    alias: { pyodide: "./pyodide.mjs" },
    external: ["node:*", "./pyodide.mjs"],
    define: {
      LOCK_FILE: JSON.stringify(JSON.stringify({ info, packages: {} })),
      SIZES: JSON.stringify(
        Object.fromEntries(Object.entries(sizes).filter(([name]) => /\.(pack|wasm|zip)$/.test(name))),
      ),
    },
  });
  // Node takes a script for a module only if the nearest manifest says so.
  fs.writeFileSync(path.join(out, "package.json"), '{ "type": "module" }\n');
}

if (process.argv.length !== 3) {
  console.error("usage: node build.mjs OUT");
  process.exit(2);
}
try {
  const out = path.resolve(process.argv[2]);
  fs.mkdirSync(out, { recursive: true });
  const dependencies = installDependencies();
  for (const name of PYODIDE_FILES) {
    fs.copyFileSync(path.join(here, "node_modules", "pyodide", name), path.join(out, name));
  }
  await packByteCode(dependencies, out);
  copyLicences(dependencies, out);
  await bundleWorkers(out);
} catch (error) {
  // Left to Node, an error in Pyodide would come with a source line of a megabyte.
  console.error(error.message ?? error);
  process.exitCode = 1;
}
