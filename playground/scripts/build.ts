// Builds dist/. With --page, keeps the runtime that is there already, which is the slow part.
import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { catalog } from "./catalog.ts";
import { builtFiles } from "./serve.ts";

process.chdir(join(import.meta.dirname, ".."));
const pageOnly = process.argv.includes("--page");

for (const folder of ["../views", "../runtime"]) {
  if (!existsSync(join(folder, "node_modules"))) {
    execSync("npm ci --no-audit --no-fund --loglevel=error", { cwd: folder, stdio: "inherit" });
  }
}
for (const name of existsSync("dist") ? readdirSync("dist") : []) {
  if (!(pageOnly && name === "runtime")) rmSync(join("dist", name), { recursive: true });
}
if (!pageOnly) {
  execFileSync(process.execPath, ["../runtime/build.mjs", "dist/runtime"], { stdio: "inherit" });
}

const catalogPlugin: Plugin = {
  name: "catalog",
  setup(bundler) {
    bundler.onResolve({ filter: /^pentaglot:catalog$/ }, ({ path }) => ({ path, namespace: "catalog" }));
    bundler.onLoad({ filter: /./, namespace: "catalog" }, () => ({
      contents: JSON.stringify({ languages: catalog() }),
      loader: "json",
    }));
  },
};

/** The page has run that module already, and the bundle must share it. */
const headStartPlugin: Plugin = {
  name: "head start",
  setup(bundler) {
    bundler.onResolve({ filter: /\/head-start\.ts$/ }, ({ kind }) =>
      kind === "entry-point" ? undefined : { path: "./head-start.js", external: true },
    );
  },
};

const { metafile } = await build({
  entryPoints: {
    main: "src/main.ts",
    "head-start": "src/head-start.ts",
    "editor.worker": "monaco-editor/editor/editor.worker.js",
  },
  outdir: "dist",
  bundle: true,
  metafile: true,
  minify: true,
  format: "esm",
  loader: { ".ttf": "file" },
  plugins: [catalogPlugin, headStartPlugin],
  logLevel: "warning",
});
cpSync("src/index.html", "dist/index.html");
cpSync("../vscode-extension/images/icon.svg", "dist/icon.svg");

function licence(folder: string): string {
  const names = readdirSync(folder).filter((name) => /^(licen[cs]e|thirdpartynotices)/i.test(name));
  return [
    folder.split("node_modules/").at(-1),
    ...names.map((name) => readFileSync(join(folder, name), "utf8")),
  ].join("\n\n");
}
const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const ofRuntime = builtFiles().filter((name) => /^runtime\/.*licen[cs]e/i.test(name));
const licences = [
  `Pentaglot\n\n${readFileSync("../LICENSE", "utf8")}`,
  ...[...packages].sort().map(licence),
  `Python and its packages have their licences beside this file:\n\n${ofRuntime.join("\n")}\n`,
];
writeFileSync("dist/licences.txt", licences.join(`\n${"-".repeat(80)}\n`));

const files = builtFiles();
const hash = createHash("sha256");
for (const name of files) hash.update(name).update(readFileSync(join("dist", name)));
await build({
  entryPoints: ["src/service-worker.js"],
  outdir: "dist",
  define: { FILES: JSON.stringify(files), VERSION: JSON.stringify(hash.digest("hex")) },
});
