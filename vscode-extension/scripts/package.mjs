// Builds pentaglot.vsix: the bundled extension, the views, the examples, and the server for a Python and for Pyodide.
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

const PACKAGES = join("dist", "packages");
/** The package is the same on every system, and Pentaglot runs without this. */
const NATIVE_ONLY = /^wasmtime\b/;

async function bundleScripts() {
  const common = { bundle: true, minify: true, target: "es2022", outdir: "dist", metafile: true };
  const pages = await build({ ...common, entryPoints: ["webview/views.ts", "webview/views.css"] });
  const extension = await build({
    ...common,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    external: ["vscode"],
  });
  writeLicences([pages, extension].flatMap(({ metafile }) => Object.keys(metafile.inputs)));
}

/** Bundling drops the licence notices of what it takes in. */
function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split("/").at(-1)}\n\n${readFileSync(join(folder, licence), "utf8")}`;
  });
  writeFileSync("dist/LICENSES.txt", [readFileSync("../LICENSE", "utf8"), ...notices].join("\n\n"));
}

function installServer() {
  const python = process.env.PYTHON ?? (process.platform === "win32" ? "python" : "python3");
  const portable = ["--only-binary=:all:", "--platform=any", "--implementation=py", "--python-version=3.11"];
  const install = ["install", "--quiet", "--disable-pip-version-check", "--no-compile", "--target", PACKAGES];
  const pip = (...wanted) =>
    execFileSync(python, ["-m", "pip", ...install, ...portable, ...wanted], { stdio: "inherit" });
  pip("--no-deps", "..");
  const own = readdirSync(PACKAGES).find((name) => name.endsWith(".dist-info"));
  const required = readFileSync(join(PACKAGES, own, "METADATA"), "utf8").match(/(?<=^Requires-Dist: ).*/gm);
  rmSync(join(PACKAGES, "bin"), { recursive: true, force: true });
  pip(...required.filter((line) => !NATIVE_ONLY.test(line) && !/\bextra ==/.test(line)));
  // These hold paths of the machine that built the package.
  for (const path of readdirSync(PACKAGES, { recursive: true })) {
    if (path === "bin" || path.endsWith("direct_url.json")) rmSync(join(PACKAGES, path), { recursive: true });
  }
}

function buildRuntime() {
  execFileSync(process.execPath, ["../runtime/build.mjs", "dist/runtime"], { stdio: "inherit" });
  rmSync("dist/runtime/worker.js"); // It is for browsers.
}

/** VS Code shows a page's pictures only from an HTTPS address, which a checkout has once it is on GitHub. */
function picturesAddress() {
  const git = (...words) => spawnSync("git", words, { encoding: "utf8" }).stdout?.trim() ?? "";
  const name = /github\.com[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?$/.exec(git("remote", "get-url", "origin"))?.[1];
  return name && `https://github.com/${name}/raw/HEAD/vscode-extension`;
}

rmSync("dist", { recursive: true, force: true });
for (const cwd of ["../views", "../runtime"]) {
  if (!existsSync(join(cwd, "node_modules"))) execSync("npm ci", { cwd, stdio: "inherit" });
}
await bundleScripts();
installServer();
buildRuntime();
cpSync("../examples", join("dist", "examples"), { recursive: true });
const baseImagesUrl = picturesAddress();
const page = readFileSync("README.md", "utf8");
writeFileSync("dist/README.md", baseImagesUrl ? page : page.replace(/^!\[.*\n\n/gm, ""));
await createVSIX({
  readmePath: "dist/README.md",
  baseImagesUrl,
  packagePath: "pentaglot.vsix",
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
