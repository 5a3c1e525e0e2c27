/** The folders of this machine that Pyodide is given. Knows nothing of VS Code. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import type { Mount } from "../../../runtime/src/protocol";
import { windowsMount } from "./paths";

/** Pyodide has folders of its own by these names. */
const RESERVED = new Set(["dev", "home", "lib", "proc"]);

/** Mounts that hold these files, and whatever they may include. A lost network drive is slow, so none is probed. */
export function mountsFor(files: string[]): Mount[] {
  const wanted = process.platform === "win32" ? files.map(windowsMount) : posixMounts(files);
  return [...new Map(wanted.map((mount) => [mount.guest, mount])).values()].flatMap(({ host, guest }) => {
    try {
      return statSync(host).isDirectory() ? [{ host: realpathSync(host), guest }] : [];
    } catch {
      return [];
    }
  });
}

function posixMounts(files: string[]): Mount[] {
  const top = readdirSync("/").flatMap((name) => (RESERVED.has(name) ? [] : `/${name}`));
  const homes = files.flatMap((file) => /^\/home\/[^/]+/.exec(file) ?? []);
  return [...top, ...homes].map((folder) => ({ host: folder, guest: folder }));
}
