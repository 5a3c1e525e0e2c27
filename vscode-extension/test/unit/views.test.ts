import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settle } from "node:timers/promises";
import { coalesced } from "../../src/views/coalesce";
import { viewPage } from "../../src/views/page";
import { maySend } from "../../src/views/protocol";

test("the page may load only its own script and style", () => {
  const page = viewPage("screen", {
    script: "s.js",
    style: "s.css",
    origin: "https://own.test",
    nonce: "n1",
  });
  assert.deepEqual(/Content-Security-Policy" content="(.*?)"/.exec(page)?.[1]?.split("; "), [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "style-src https://own.test",
    "script-src 'nonce-n1'",
  ]);
});

test("a view may send only the requests that it needs", () => {
  const commands = ["pentaglot/seek", "pentaglot/key", "pentaglot/input", "restart", "setVariable", "seek"];
  assert.deepEqual(
    commands.filter((command) => maySend("timeline", command)),
    ["pentaglot/seek"],
  );
  assert.deepEqual(
    commands.filter((command) => maySend("screen", command)),
    ["pentaglot/key"],
  );
  assert.deepEqual(
    commands.filter((command) => maySend("flowGraph", command)),
    [],
  );
});

test("calls during a job become one more run, even if the job fails", async () => {
  const errors: unknown[] = [];
  const refresh = coalesced(
    () => Promise.reject(new Error("no")),
    (error) => errors.push(error),
  );
  for (let i = 0; i < 5; i++) refresh();
  await settle();
  assert.equal(errors.length, 2);
});
