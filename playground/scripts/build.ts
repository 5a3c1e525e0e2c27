// Builds dist/. With --page, keeps the runtime that is there already, which is the slow part.
import { execFileSync, execSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { catalog } from "./catalog.ts";

process.chdir(join(import.meta.dirname, ".."));
const pageOnly = process.argv.includes("--page");

for (const folder of ["../views", "../runtime"]) {
  if (existsSync(folder) && !existsSync(join(folder, "node_modules"))) {
    execSync("npm ci --no-audit --no-fund --loglevel=error", { cwd: folder, stdio: "inherit" });
  }
}
for (const name of existsSync("dist") ? readdirSync("dist") : []) {
  if (!(pageOnly && name === "runtime")) rmSync(join("dist", name), { recursive: true });
}
if (!pageOnly && existsSync("../runtime")) {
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

await build({
  entryPoints: { main: "src/main.ts", "editor.worker": "monaco-editor/editor/editor.worker.js" },
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  loader: { ".ttf": "file" },
  plugins: [catalogPlugin],
  logLevel: "warning",
});
cpSync("src/index.html", "dist/index.html");
cpSync("../vscode-extension/images/icon.svg", "dist/icon.svg");
