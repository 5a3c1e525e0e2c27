// worker.js in Chromium, with and without JSPI. Build first.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { BUILT } from "./client.mjs";

const TYPES = { ".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm" };
const EXTRA = {
  "index.html": "",
  "no-jspi.js": "delete WebAssembly.Suspending; delete WebAssembly.promising;",
  "plain-worker.js": 'import "./no-jspi.js"; import "./worker.js";',
};

const server = http.createServer(({ url }, response) => {
  const name = path.basename(url);
  if (url === "/broken/pyodide.asm.wasm") return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[path.extname(name)] ?? "text/html" });
  const file = path.join(BUILT, name);
  response.end(EXTRA[name] ?? (fs.existsSync(file) ? fs.readFileSync(file) : ""));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const browser = await chromium.launch({ executablePath: execSync("command -v chromium").toString().trim() });
const page = await browser.newPage();
await page.goto(`http://127.0.0.1:${server.address().port}/sub/index.html`);
after(async () => {
  await browser.close();
  server.close();
});

/** In the page: posts the messages, and gives all that the worker posts until one's JSON has `last` in it. */
function talk([script, server, messages, last]) {
  const worker = new Worker(script, { type: "module" });
  worker.postMessage({ kind: "start", server });
  worker.postMessage({ kind: "files", files: { "/work/a.in": "0\n" } });
  for (const message of messages) worker.postMessage({ kind: "message", message });
  const posted = [];
  return new Promise((resolve, reject) => {
    worker.onerror = (event) => reject(new Error(event.message));
    worker.onmessage = ({ data }) => {
      posted.push(data);
      if (data.kind === "crashed" || JSON.stringify(data).includes(last)) resolve(posted);
    };
  }).finally(() => worker.terminate());
}

const launch = (program, text) =>
  [["initialize"], ["launch", { program, text }], ["configurationDone"]].map(([command, args], seq) => ({
    type: "request",
    seq,
    command,
    arguments: args,
  }));

for (const script of ["worker.js", "plain-worker.js"]) {
  test(`${script} makes a trial run`, async () => {
    const textDocument = {
      uri: "file:///work/a.granite",
      languageId: "granite",
      version: 1,
      text: ":?n:d6,n,q:!q",
    };
    const messages = [
      { id: 1, method: "initialize", params: { capabilities: {} } },
      { method: "initialized", params: {} },
      { method: "textDocument/didOpen", params: { textDocument } },
    ].map((message) => ({ jsonrpc: "2.0", ...message }));
    const posted = await page.evaluate(talk, [script, "lsp", messages, "division-by-zero"]);
    assert.match(JSON.stringify(posted.at(-1)), /trial run/);
    assert.ok(posted.some(({ loaded, total }) => loaded > 0 && loaded < total));
    assert.deepEqual(
      posted.filter(({ kind }) => kind === "log"),
      [],
    );
  });

  test(`${script} runs a program that sleeps`, async () => {
    const messages = launch("/a.k", "print 1; sleep 10000; print 2;");
    const posted = await page.evaluate(talk, [script, "dap", messages, '"exited"']);
    assert.equal(posted.map(({ message }) => message?.body?.output ?? "").join(""), "1\n2\n");
  });

  test(`${script} does not hang when the stack runs out`, async () => {
    const messages = launch("/a.pgo", `short a = 1; println a${"+a".repeat(4999)};`);
    const posted = await page.evaluate(talk, [script, "dap", messages, '"output":']);
    assert.match(JSON.stringify(posted.at(-1)), /5000|crashed.*stack|deep/);
  });
}

test("a failed download is reported", async () => {
  const posted = await page.evaluate(talk, ["/broken/worker.js", "dap", [], '"ready"']);
  assert.match(posted.at(-1).message, /Cannot download .*pyodide\.asm\.wasm.*404/);
});
