/** The editor's paths and URIs as Pyodide, whose file system is POSIX, spells them. Knows nothing of VS Code. */
import * as path from "node:path";
import type { Mount } from "../../../runtime/src/protocol";

const DRIVES = "/drives";
const SHARES = "/shares";

/** One direction of the translation. Whatever is not an absolute path or a `file:` URI comes back as it is. */
export type Spelling = (pathOrUri: string) => string;

export interface PathMap {
  toGuest: Spelling;
  toHost: Spelling;
}

/** Folders are mounted under their own names, so that links and absolute includes lead where they should. */
export const POSIX: PathMap = { toGuest: (same) => same, toHost: (same) => same };

/** `C:\a` is `/drives/c/a`, and `\\server\share\a` is `/shares/server/share/a`. */
export const WINDOWS: PathMap = {
  toGuest(given) {
    const isUri = /^file:/i.test(given);
    const slashed = isUri
      ? given.replace(/^file:(?:\/\/(?:localhost)?(?=\/))?/i, "")
      : given.replaceAll("\\", "/").replace(/^\/\/\?\/(UNC\/)?/i, (_, unc) => (unc ? "//" : ""));
    const drive = (isUri ? /^\/([a-z])(?::|%3A)(\/.*)?$/is : /^([a-z]):(\/.*)$/is).exec(slashed);
    const [, name, rest = ""] = drive ?? /^\/\/([^/]+)(\/.+)$/s.exec(slashed) ?? [];
    if (name === undefined) return given;
    return `${isUri ? "file://" : ""}${drive ? DRIVES : SHARES}/${name.toLowerCase()}${rest}`;
  },
  toHost(given) {
    const found = new RegExp(`^(file://)?(${DRIVES}|${SHARES})/([^/]+)(/.*)?$`, "s").exec(given);
    const [, scheme, root, name, rest = "/"] = found ?? [];
    if (name === undefined) return given;
    if (scheme) return root === DRIVES ? `file:///${name}%3A${rest}` : `file://${name}${rest}`;
    return (root === DRIVES ? `${name}:${rest}` : `//${name}${rest}`).replaceAll("/", "\\");
  },
};

/** The drive or share that holds a Windows path. */
export function windowsMount(file: string): Mount {
  const guest = WINDOWS.toGuest(path.win32.parse(WINDOWS.toHost(WINDOWS.toGuest(file))).root);
  return { host: WINDOWS.toHost(guest), guest: guest.replace(/\/$/, "") };
}

/** The fields of both protocols that hold a path or a URI. */
const PATH_FIELD = /^(uri|\w+Uri|path|rootPath|target|settingsFile|program|cwd)$/;
/** The fields whose keys are paths or URIs. */
const KEYED_BY_PATH = new Set(["changes", "unsaved"]);
/** The file at the start of a rendered error. The source line below it starts with blanks or a number. */
const ERROR_PLACE = /^\/.*?(?=:\d+:\d+: )/gm;

/** A copy of an LSP or DAP message with its paths respelt. A program's text and output are never touched. */
export function respell<Message>(message: Message, spell: Spelling): Message {
  const visit = (value: unknown, field: string): unknown => {
    if (typeof value === "string") return PATH_FIELD.test(field) ? spell(value) : value;
    if (typeof value !== "object" || value === null) return value;
    // A command's first argument is its document.
    if (Array.isArray(value))
      return value.map((item, index) => visit(item, field === "arguments" && index === 0 ? "uri" : ""));
    if ("category" in value && value.category === "stderr" && "output" in value)
      return { ...value, output: String(value.output).replace(ERROR_PLACE, spell) };
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) =>
        KEYED_BY_PATH.has(field) ? [spell(key), visit(item, "")] : [key, visit(item, key)],
      ),
    );
  };
  return visit(message, "") as Message;
}
