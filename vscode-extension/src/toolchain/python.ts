/** Finds a Python that can run Pentaglot. Knows nothing of VS Code. */
import { execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

/** Which Pentaglot runs: the one inside the extension, or the one that pip installed for that Python. */
export type ServerKind = "bundled" | "installed";

export interface Command {
  executable: string;
  args: string[];
}

export interface PythonSearch {
  /** The `pentaglot.python` setting. When it names a Python, no other is tried. */
  setting: string;
  kind: ServerKind;
  /** The opened folder, only if it is trusted. */
  folder: string | undefined;
  /** Where candidates start: Windows and version managers let the working directory choose the program. */
  neutralFolder: string;
}

export class PythonNotFound extends Error {
  constructor(
    message: string,
    /** Each candidate, with what was wrong with it. */
    readonly tried: string[] = [],
  ) {
    super(message);
  }
}

const MINIMUM_VERSION = { major: 3, minor: 11 };
const PROBE_TIMEOUT_MS = 30_000;
const FOLDER_VARIABLE = "${workspaceFolder}";

// Valid in Python 2 as well, so that an old Python can say how old it is.
const PROBE = `
import json, sys
found = {"version": sys.version_info[:2], "executable": sys.executable}
if sys.version_info >= (3, 4):
    import importlib.util
    found["installed"] = importlib.util.find_spec("pentaglot_server") is not None
print(json.dumps(found))
`;

interface ProbeResult {
  version: [number, number];
  executable: string;
  installed?: boolean;
}

/** The absolute path of the first candidate that will do. */
export async function findPython(search: PythonSearch): Promise<string> {
  const configured = resolveSetting(search.setting, search.folder);
  const failures: string[] = [];
  for (const candidate of configured === undefined ? defaultCandidates(search.folder) : [configured]) {
    try {
      return await probe(candidate, search);
    } catch (error) {
      if (!(error instanceof PythonNotFound)) throw error;
      failures.push(`${candidate} (${error.message})`);
    }
  }
  const remedy =
    search.kind === "installed"
      ? 'Install Pentaglot with its pip, or set pentaglot.server to "bundled".'
      : "Set pentaglot.python to its path, or clear that setting to do without.";
  throw new PythonNotFound(
    `Pentaglot needs Python ${MINIMUM_VERSION.major}.${MINIMUM_VERSION.minor} or newer. ${remedy} Tried: ${failures.join(", ")}.`,
    failures,
  );
}

/** Undefined when the setting is empty, or points into a folder and there is no trusted one. */
export function resolveSetting(setting: string, folder: string | undefined): string | undefined {
  const value = setting.trim().replace(/^(~|\$\{userHome\})(?=[\\/])/, () => homedir());
  if (value === "") return undefined;
  const isCommand = path.basename(value) === value;
  if (!value.includes(FOLDER_VARIABLE) && (isCommand || path.isAbsolute(value))) return value;
  if (folder === undefined) return undefined;
  return path.resolve(folder, value.split(FOLDER_VARIABLE).join(folder));
}

function defaultCandidates(folder: string | undefined): string[] {
  const windows = process.platform === "win32";
  // On macOS and older Linux, `python3` is often too old while a newer one sits beside it.
  const onPath = windows
    ? ["py", "python", "python3"]
    : ["python3", "python", "python3.14", "python3.13", "python3.12", "python3.11"];
  if (folder === undefined) return onPath;
  return [...onPath, path.join(folder, ".venv", windows ? "Scripts/python.exe" : "bin/python")];
}

async function probe(candidate: string, search: PythonSearch): Promise<string> {
  let probed: ProbeResult;
  try {
    const options = { cwd: search.neutralFolder, timeout: PROBE_TIMEOUT_MS, windowsHide: true };
    const { stdout } = await promisify(execFile)(candidate, ["-E", "-c", PROBE], options);
    probed = JSON.parse(/^\{"version".*/m.exec(stdout)?.[0] ?? "") as ProbeResult;
  } catch (error) {
    throw new PythonNotFound(
      (error as NodeJS.ErrnoException).code === "ENOENT" ? "not found" : "not a working Python",
    );
  }
  const [major, minor] = probed.version;
  if (major < MINIMUM_VERSION.major || (major === MINIMUM_VERSION.major && minor < MINIMUM_VERSION.minor)) {
    throw new PythonNotFound(`version ${major}.${minor}`);
  }
  if (search.kind === "installed" && !probed.installed)
    throw new PythonNotFound("Pentaglot is not installed");
  return probed.executable;
}

/**
 * -E and -P keep PYTHONPATH and the working directory off the import path, and leave byte-code caching on.
 * -S hides whatever else is installed from the bundled copy.
 */
export function launcherCommand(
  python: string,
  extensionPath: string,
  kind: ServerKind,
  args: string[],
): Command {
  const isolation = kind === "bundled" ? ["-E", "-P", "-S"] : ["-E", "-P"];
  const launcher = path.join(extensionPath, "python", "launcher.py");
  return { executable: python, args: [...isolation, launcher, kind, ...args] };
}

/** The launcher's arguments for a terminal. Encoded, or VS Code would substitute any `${variable}` in a name. */
export function terminalArguments(directory: string, args: string[]): string[] {
  return ["--terminal", ...[directory, ...args].map(encodeURIComponent)];
}
