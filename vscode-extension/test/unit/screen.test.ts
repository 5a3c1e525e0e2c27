import assert from "node:assert/strict";
import { test } from "node:test";
import { screenPage } from "../../src/screen/page";

test("the page may load only its own script and style", () => {
  const page = screenPage({ script: "s.js", style: "s.css", origin: "https://own.test", nonce: "n1" });
  assert.deepEqual(/Content-Security-Policy" content="(.*?)"/.exec(page)?.[1]?.split("; "), [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "style-src https://own.test",
    "script-src 'nonce-n1'",
  ]);
});
