// The built playground in Chromium beside the native servers, as a Markdown table. Exits with 1 if a goal is missed.
// An argument is a pattern, which chooses the timings by name.
// PYTHON names a Python that has Pentaglot; the default is that of ../.venv.
import assert from "node:assert/strict";
import { execFile, execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import type { FromWorker } from "../../runtime/src/protocol.ts";
import { launch, link } from "../test/browser.ts";
import { builtFiles, DIST } from "./serve.ts";

const ROOT = join(import.meta.dirname, "../..");
const PYTHON = process.env.PYTHON ?? join(ROOT, ".venv/bin/python");
const CHOSEN = new RegExp(process.argv[2] ?? "");
const TURNS = 3;
const SETTLING_MS = 1500;
const READING_MS = 3000;
const HASTY_RUN = "granite/primes.granite";
const MISTAKE = "println missing;\n";
const RUNS = [
  "snowflake/merge-sort.sn",
  "granite/primes.granite",
  "pongo/trial_division.pgo",
  "b4/sieve.b4",
  "knl/collatz.k",
];

interface Message {
  id?: number;
  method?: string;
  params?: { version?: number; diagnostics?: unknown[] };
}

/** A server, native or in a worker. */
class Peer {
  post: (message: object) => void = () => undefined;
  receive: (message: Message) => void = () => undefined;
  close: () => unknown = () => undefined;

  /** Sends the message, and waits for one that passes the test. */
  exchange(message: object, isAnswer: (message: Message) => boolean): Promise<void> {
    return new Promise((resolve) => {
      this.receive = (answer) => {
        if (isAnswer(answer)) resolve();
      };
      this.post(message);
    });
  }
}

function native(): Peer {
  const peer = new Peer();
  const child = spawn(PYTHON, ["-m", "pentaglot_server", "lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  let held = Buffer.alloc(0);
  child.stdout.on("data", (data: Buffer) => {
    held = Buffer.concat([held, data]);
    for (let start; (start = held.indexOf("\r\n\r\n") + 4) > 3;) {
      const end = start + Number(/\d+/.exec(held.toString("ascii", 0, start))?.[0]);
      if (held.length < end) break;
      peer.receive(JSON.parse(held.toString("utf8", start, end)) as Message);
      held = held.subarray(end);
    }
  });
  peer.post = (message) => {
    const text = JSON.stringify(message);
    child.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  };
  peer.close = () => child.kill();
  return peer;
}

const site = await launch();

const misses: string[] = [];

/** A new window keeps Chromium busy with its own interface for a second, which is no part of a visit. */
async function freshPage() {
  const page = await site.blank();
  await setTimeout(SETTLING_MS);
  return page;
}

async function hosted(): Promise<Peer> {
  const peer = new Peer();
  const page = await freshPage();
  await page.goto(`${site.url}runtime/licenses/pentaglot.txt`);
  await page.exposeFunction("receive", (message: Message) => peer.receive(message));
  const worker = await page.evaluateHandle(() => {
    const started = new Worker("../worker.js", { type: "module" });
    started.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.kind === "message") (self as unknown as Peer).receive(data.message);
    };
    started.postMessage({ kind: "start", server: "lsp" });
    return started;
  });
  peer.post = (message) =>
    void worker.evaluate((to, message) => to.postMessage({ kind: "message", message }), message);
  peer.close = () => site.closePages();
  return peer;
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

const uri = pathToFileURL(join(tmpdir(), "pentaglot-benchmark", "a.pgo")).href;
const rpc = (method: string, params: object) => ({ jsonrpc: "2.0", method, params });

async function open(peer: Peer, text: string): Promise<void> {
  await peer.exchange(
    { id: 1, ...rpc("initialize", { processId: null, capabilities: {} }) },
    ({ id }) => id === 1,
  );
  peer.post(rpc("initialized", {}));
  const textDocument = { uri, languageId: "pongo", version: 1, text };
  await peer.exchange(rpc("textDocument/didOpen", { textDocument }), ({ params }) => params?.version === 1);
}

/** The median, in a file of 10,000 lines. */
async function keystroke(peer: Peer): Promise<number> {
  const script = "from benchmarks.large_programs import *; print(large_program('pongo', 10_000).text)";
  await open(peer, execFileSync(PYTHON, ["-c", script], { cwd: ROOT, encoding: "utf8" }));
  const times = [];
  for (let version = 2; version < 17; version++) {
    const place = { line: 5000, character: 0 };
    const edit = {
      textDocument: { uri, version },
      contentChanges: [{ range: { start: place, end: place }, text: " " }],
    };
    times.push(
      await timed(() =>
        peer.exchange(rpc("textDocument/didChange", edit), ({ params }) => params?.version === version),
      ),
    );
  }
  await peer.close();
  return times.sort((a, b) => a - b)[7] ?? NaN;
}

const programPath = (name: string) => join(ROOT, "benchmarks/programs", name);
const expectedOutput = (name: string) => readFileSync(programPath(name).replace(/\.\w+$/, ".out"), "utf8");

/** From the click on Run to the end. The user has first read the program for a while, unless `isHasty`. */
async function runInPage(name: string, isHasty = false): Promise<number> {
  const page = await freshPage();
  // The page paces Blizzard 4 to its machine's clock, which `pentaglot run` does not.
  await page.addInitScript(() => {
    self.Worker = class extends Worker {
      override postMessage(posted: { message?: { arguments?: { clock?: unknown } } }): void {
        if (posted.message?.arguments?.clock) posted.message.arguments.clock = 0;
        super.postMessage(posted);
      }
    };
  });
  await page.goto(site.url + link(dirname(name), readFileSync(programPath(name))));
  const button = page.getByRole("button", { name: "Run", exact: true });
  await button.waitFor();
  if (!isHasty) {
    await page.locator("#summary:not([data-state=''])").waitFor();
    await setTimeout(READING_MS);
  }
  const time = await button.evaluate(async (run: HTMLElement) => {
    const status = document.querySelector(".run-status");
    if (!status) throw new Error("The run has no status.");
    const start = performance.now();
    run.click();
    await new Promise<void>((resolve) => {
      const check = () => status.textContent === "Finished" && resolve();
      new MutationObserver(check).observe(status, { childList: true });
    });
    return performance.now() - start;
  });
  await page
    .getByRole("log")
    .filter({ hasText: expectedOutput(name).trim() })
    .waitFor();
  await site.closePages();
  return time;
}

/** The whole of `pentaglot run`, which is what an editor's Run starts. */
async function runNatively(name: string): Promise<number> {
  const start = performance.now();
  const { stdout } = await promisify(execFile)(PYTHON, ["-m", "pentaglot_server", "run", programPath(name)]);
  const time = performance.now() - start;
  assert.equal(stdout, expectedOutput(name));
  return time;
}

function report(
  what: string,
  ours: string,
  compared: string,
  ratio: string,
  goal: string,
  isMet: boolean,
): void {
  console.log(`| ${what} | ${ours} | ${compared} | ${ratio} |`);
  if (!isMet) misses.push(`${what} misses its goal of ${goal}.`);
}

/** The best of the turns, taken alternately. */
async function compare(
  what: string,
  goal: number,
  ours: () => Promise<number>,
  theirs: () => Promise<number>,
  turns = TURNS,
) {
  if (!CHOSEN.test(what)) return;
  let [a, b] = [Infinity, Infinity];
  for (let turn = 0; turn < turns; turn++) [a, b] = [Math.min(a, await ours()), Math.min(b, await theirs())];
  report(
    what,
    `${a.toFixed(0)} ms`,
    `native: ${b.toFixed(0)} ms`,
    `${(a / b).toFixed(1)}x`,
    `${goal}x`,
    a / b <= goal,
  );
}

console.log("| What | Playground | Compared with | Ratio |\n|---|---|---|---|");
const megabytes =
  builtFiles().reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name))).length, 0) / 1e6;
report("Download, with gzip", `${megabytes.toFixed(1)} MB`, "", "", "12 MB", megabytes <= 12);

let [typed, checked] = [Infinity, Infinity];
async function firstVisit(): Promise<number> {
  const page = await freshPage();
  const start = performance.now();
  await page.goto(site.url + link("pongo", MISTAKE));
  await page.waitForFunction(() => !document.getElementById("splash"));
  await page.keyboard.press("Enter");
  await page.waitForFunction(() => document.querySelectorAll(".view-line").length === 3);
  typed = Math.min(typed, performance.now() - start);
  await page.waitForFunction(() => document.querySelector("#problems li") !== null);
  const time = performance.now() - start;
  checked = Math.min(checked, time);
  await site.closePages();
  return time;
}
async function firstDiagnostic(peer: Peer): Promise<number> {
  const time = await timed(() => open(peer, MISTAKE));
  await peer.close();
  return time;
}
const nativeStart = () => firstDiagnostic(native());
await compare("First diagnostic, the whole page", 4, firstVisit, nativeStart);
if (checked < Infinity) {
  report(
    "First key on the screen",
    `${typed.toFixed(0)} ms`,
    `first diagnostic: ${checked.toFixed(0)} ms`,
    `${(typed / checked).toFixed(2)}x`,
    "under 1x",
    typed < checked,
  );
}
await compare(
  "First diagnostic, the worker alone",
  4,
  async () => firstDiagnostic(await hosted()),
  nativeStart,
);
await compare(
  "Keystroke, 10,000 lines of Pongo",
  2.5,
  async () => keystroke(await hosted()),
  () => keystroke(native()),
  1,
);
for (const name of RUNS) {
  await compare(
    `Run ${name}`,
    2.5,
    () => runInPage(name),
    () => runNatively(name),
    2,
  );
}
await compare(
  `Run ${HASTY_RUN} before Python has loaded`,
  Infinity,
  () => runInPage(HASTY_RUN, true),
  () => runNatively(HASTY_RUN),
  2,
);
await site.close();
for (const miss of misses) console.error(miss);
if (misses.length) process.exitCode = 1;
