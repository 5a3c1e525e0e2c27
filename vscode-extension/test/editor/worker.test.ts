/** The packaged Pyodide, spoken to as VS Code on Windows would. A folder stands for each drive and share. */
import assert from "node:assert/strict";
import { once } from "node:events";
import * as path from "node:path";
import { test } from "node:test";
import { WorkerAdapter } from "../../src/pyodide/adapter";
import { WINDOWS, windowsMount } from "../../src/pyodide/paths";
import { ServerWorker } from "../../src/pyodide/worker";
import { EXTENSION, temporaryFolder } from "../folders";
import { eventually } from "./workbench";

const host = temporaryFolder({
  "Zoë Ann/main.k": '#include "雪.kh"\n',
  "Zoë Ann/雪.kh": 'print "/drives/c/a";\nprint 1 0 /;\n',
  "Zoë Ann/closed.pgo": "println missing;\n",
  "crash.js": 'require("node:worker_threads").parentPort.on("message", () => process.exit(3));',
});

function start(server: "lsp" | "dap", root: string) {
  const script = path.join(EXTENSION, "dist/runtime/node-worker.js");
  const worker = new ServerWorker(script, server, [{ ...windowsMount(root), host }], WINDOWS);
  let heard = "";
  worker.on("message", (message) => (heard += JSON.stringify(message)));
  const hears = (part: object | string) =>
    eventually(() => assert.ok(heard.includes(JSON.stringify(part).slice(1, -1)), heard));
  return { worker, hears };
}

test("the language server checks a folder on a share, and follows an include", async (t) => {
  const { worker, hears } = start("lsp", "\\\\nas\\my share\\");
  t.after(() => worker.dispose());
  const send = (method: string, params: object, id?: number) =>
    worker.send({ jsonrpc: "2.0", id, method, params });
  const uri = "file://nas/my%20share/Zo%C3%AB%20Ann";
  const capabilities = { textDocument: { publishDiagnostics: {} } };
  send("initialize", { processId: null, capabilities, workspaceFolders: [{ uri, name: "Zoë Ann" }] }, 1);
  send("initialized", {});
  await hears({ uri: `${uri}/closed.pgo` });
  send("textDocument/documentLink", { textDocument: { uri: `${uri}/main.k` } }, 2);
  await hears({ target: `${uri}/%E9%9B%AA.kh` });
});

test("the debugger stops in a header on a drive, however its letter is written", async (t) => {
  const { worker, hears } = start("dap", "C:\\");
  t.after(() => worker.dispose());
  let seq = 0;
  const send = (command: string, args: object) =>
    worker.send({ type: "request", seq: ++seq, command, arguments: args });
  send("initialize", { adapterID: "pentaglot" });
  send("launch", { program: "C:\\Zoë Ann\\main.k", cwd: "c:\\Zoë Ann" });
  send("setBreakpoints", { source: { path: "c:\\Zoë Ann\\雪.kh" }, breakpoints: [{ line: 2 }] });
  send("configurationDone", {});
  await hears({ reason: "breakpoint" });
  await hears("/drives/c/a");
  send("stackTrace", { threadId: 1 });
  await hears({ name: "雪.kh", path: "c:\\Zoë Ann\\雪.kh" });
  send("continue", { threadId: 1 });
  await hears({ reason: "exception" });
  send("continue", { threadId: 1 });
  await hears("c:\\Zoë Ann\\雪.kh:2:");
});

test("a crash ends the debug session, and leaves no request unanswered", async () => {
  const worker = new ServerWorker(path.join(host, "crash.js"), "dap", []);
  const heard: unknown[] = [];
  const adapter = new WorkerAdapter(
    worker,
    (message: { event?: string; command?: string; success?: boolean }) =>
      heard.push(message.event ?? [message.command, message.success]),
  );
  adapter.handleMessage({ seq: 1, command: "launch" });
  await once(worker, "crash");
  adapter.handleMessage({ seq: 2, command: "disconnect" });
  assert.deepEqual(heard, ["output", ["launch", false], "terminated", ["disconnect", true]]);
});
