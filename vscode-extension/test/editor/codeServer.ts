/** Starts real VS Code (code-server) with the built .vsix, and a Chromium to look at it. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, symlinkSync } from "node:fs";
import * as path from "node:path";
import { type Browser, chromium } from "playwright-core";
import { EXTENSION, temporaryFolder } from "../folders";

/** .ci/vscode installs these. */
const TOOLS = path.join(EXTENSION, "..", ".tools");
const NODE = [path.join(TOOLS, "node/bin/node")].find(existsSync) ?? process.execPath;
const CODE_SERVER = path.join(TOOLS, "code/node_modules/code-server/out/node/entry.js");

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.hover.delay": 1e9, // A tab's tooltip would cover the lenses.
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export interface Options {
  settings?: object;
  /** Whether a folder starts out untrusted. */
  restricted?: boolean;
  /** Without one, the editor finds no Python on its PATH. */
  python?: boolean;
}

export interface CodeServer {
  address: string;
  browser: Browser;
  /** The editor's TMPDIR. */
  temporary: string;
  /** Where the extension is installed. */
  extensions: string;
  stop(): Promise<void>;
}

/** A Python with nothing installed, not even pip. */
export function createBarePython(folder: string): string {
  execFileSync(process.env.PYTHON ?? "python3", ["-m", "venv", "--without-pip", folder]);
  return path.join(folder, "bin");
}

export async function startCodeServer({ settings, restricted, python = true }: Options): Promise<CodeServer> {
  if (!existsSync(CODE_SERVER)) throw new Error("code-server is not installed. Run .ci/vscode once.");
  const home = temporaryFolder({
    "user/User/settings.json": JSON.stringify({ ...QUIET_SETTINGS, ...settings }),
  });
  const temporary = temporaryFolder();
  const programs = [...(python ? [createBarePython(path.join(home, "python"))] : []), systemTools()];
  const env = {
    HOME: home,
    TMPDIR: temporary,
    PATH: programs.join(":"),
    LANG: "C.UTF-8",
    EXTENSIONS_GALLERY: "{}",
    VSCODE_CLI: "1", // Otherwise VS Code takes its PATH from a login shell.
  };
  const base = [CODE_SERVER, "--user-data-dir", `${home}/user`, "--extensions-dir", `${home}/extensions`];
  execFileSync(NODE, [...base, "--install-extension", path.join(EXTENSION, "pentaglot.vsix")], { env });

  const serve = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--ignore-last-opened"];
  const disabled = ["telemetry", "update-check", "proxy", ...(restricted ? [] : ["workspace-trust"])];
  const server = spawn(NODE, [...base, ...serve, ...disabled.map((what) => `--disable-${what}`)], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(server, "exit");
  const kill = () => {
    if (server.pid && server.exitCode === null && !server.signalCode) process.kill(-server.pid, "SIGKILL");
  };
  process.prependOnceListener("exit", kill);
  const address = await new Promise<string>((resolve, reject) => {
    let printed = "";
    server.stdout.on("data", (data: Buffer) => {
      const found = /http:\/\/127\.0\.0\.1:\d+\//.exec((printed += data.toString()));
      if (found) resolve(found[0]);
    });
    void exited.then(() => reject(new Error(`code-server ended:\n${printed}`)));
  });
  const browser = await launchChromium();
  const stop = async () => {
    await browser.close();
    kill();
    await exited;
  };
  return { address, browser, temporary, extensions: `${home}/extensions`, stop };
}

/** What VS Code itself needs on PATH, without the machine's Pythons. */
function systemTools(): string {
  const folder = temporaryFolder();
  for (const name of ["sh", "bash", "ps", "cat", "grep"]) {
    const found = onPath(name);
    if (found) symlinkSync(found, path.join(folder, name));
  }
  return folder;
}

function onPath(name: string): string | undefined {
  const candidates = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
  return candidates.find((candidate) => existsSync(candidate));
}

function launchChromium(): Promise<Browser> {
  const executablePath = onPath("chromium");
  if (!executablePath) throw new Error("There is no chromium on PATH.");
  return chromium.launch({
    executablePath,
    // Chromium's sandbox refuses to start as root, and only then is it turned off.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      ...[
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
      ],
      ...["--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    ],
  });
}
