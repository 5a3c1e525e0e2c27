import assert from "node:assert/strict";
import { test } from "node:test";
import { findDialect } from "../../src/status/settingsFile";

function marked(toml: string): string | undefined {
  const found = findDialect(toml, "knl");
  return found && `${toml.slice(0, found.start)}X${toml.slice(found.end)}`;
}

test("a dialect is found in a table, a dotted key and an inline table", () => {
  for (const toml of [
    '[dialects]\r\n# knl = "0.1"\r\nknl = "X" # why\r\n',
    "dialects.knl='X'",
    'dialects = { b4 = "1.5", "knl" = "X" }',
  ]) {
    assert.equal(marked(toml.replace("X", "0.2")), toml);
  }
});

test("a missing or doubtful key is left alone", () => {
  for (const toml of ["", 'old-knl = "0.1"', '[a]\nknl = "0.1"\n[dialects]\nknl = "0.2"']) {
    assert.equal(marked(toml), undefined);
  }
});
