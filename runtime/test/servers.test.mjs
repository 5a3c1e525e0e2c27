// Both servers, through node-worker.js. Build first.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, describe, test } from "node:test";
import { Debugger, Editor } from "./client.mjs";

const CONFORMANCE = path.join(import.meta.dirname, "..", "..", "tests", "conformance");
const MOUNTS = [{ host: CONFORMANCE, guest: "/cases" }];
const EXTENSIONS = { snowflake: "sn", granite: "granite", pongo: "pgo", b4: "b4", knl: "k" };
const EVERY = Number(process.env.EVERY ?? 4);

function closing(client) {
  after(() => client.worker.terminate());
  return client;
}

function casesOf(language) {
  const names = fs.readdirSync(path.join(CONFORMANCE, language)).sort();
  const programs = names.filter((name) => name.endsWith(`.${EXTENSIONS[language]}`));
  return programs
    .filter((_, index) => index % EVERY === 0)
    .map((name) => {
      const beside = (suffix) => {
        const file = path.join(CONFORMANCE, language, path.parse(name).name + suffix);
        return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
      };
      return { program: `/cases/${language}/${name}`, beside };
    });
}

describe("the debug adapter", () => {
  const client = closing(new Debugger(MOUNTS));

  for (const language of Object.keys(EXTENSIONS)) {
    test(`runs conformance cases of ${language}`, async () => {
      const cases = casesOf(language);
      assert.ok(cases.length > 0);
      for (const { program, beside } of cases) {
        const [option, value] = beside(".args")?.trim().split(" ") ?? [];
        if (option === "--max-steps") continue; // A launch has no such limit.
        const dialect = option === "--dialect" ? value : undefined;
        const seed = option === "--seed" ? Number(value) : 1;
        const { stdout, exitCode } = await client.run({ program, dialect, seed, stdin: beside(".in") ?? "" });
        const expected = [program, beside(".out") ?? "", Number(beside(".exit") ?? 0) === 0];
        assert.deepEqual([program, stdout, exitCode === 0], expected);
      }
    });
  }

  test("runs a hot loop on the host's WebAssembly engine", async () => {
    // Generated Python would take minutes over these three thousand million steps.
    const text = ":>0,i:@again:^i:-again,i,1000000000:!i";
    const { stdout } = await client.run({ program: "untitled:loop", language: "granite", text });
    assert.equal(stdout, "1000000000\n");
  });

  test("reports its progress before it is ready", () => {
    const ready = client.posted.findIndex(({ kind }) => kind === "ready");
    const { loaded, total } = client.posted[ready - 1];
    assert.ok(total > 0 && loaded === total);
  });

  test("sees files that are written and deleted", async () => {
    client.write({ "/work/deep/a.pgo": "println 5;" });
    assert.equal((await client.run({ program: "/work/deep/a.pgo" })).stdout, "5\n");
    client.write({ "/work/deep/a.pgo": null, "/work/never": null });
    assert.match((await client.run({ program: "/work/deep/a.pgo" })).stderr, /a\.pgo/);
  });

  test("pauses a loop and a sleep, and steps back", async () => {
    for (const [program, text] of [
      ["/a.granite", ":>0,n:!n:@a:^n:<a"],
      ["/a.k", "print 1; sleep 100000000;"],
    ]) {
      client.launch({ program, text });
      await client.event("output");
      client.request("pause", { threadId: 1 });
      assert.equal((await client.event("stopped")).body.reason, "pause");
      assert.ok((await client.ask("stepBack", { threadId: 1 })).success);
      await client.event("stopped");
    }
  });

  test("reports a program that exhausts the memory, and carries on", async () => {
    const copies = Array.from({ length: 200 }, (_, number) => `:*s,s,copy${number}`);
    const text = `:>x,s${":*s,s,s".repeat(22)}${copies.join("")}`;
    const { stderr, exitCode } = await client.run({ program: "/a.granite", text });
    assert.match(stderr, /memory/);
    assert.equal(exitCode, 1);
    assert.equal((await client.run({ program: "/a.pgo", text: "println 5;" })).stdout, "5\n");
  });
});

test("a program that exhausts the stack is answered, or the crash is reported", async () => {
  const text = `short a = 1; println a${"+a".repeat(4999)};`;
  assert.equal((await closing(new Debugger()).run({ program: "/a.pgo", text })).stdout, "5000\n");
  const outcome = await closing(new Debugger([], 1))
    .run({ program: "/a.pgo", text })
    .catch((error) => ({ stdout: "", stderr: error.message }));
  assert.match(outcome.stdout + outcome.stderr, /^5000\n$|^crashed: .*stack|deep/);
});

describe("the language server", () => {
  const client = closing(new Editor(MOUNTS));
  const has = (code) => (params) => params.diagnostics.some((found) => found.code === code);

  test("answers for every language", async () => {
    await client.initialize();
    for (const language of Object.keys(EXTENSIONS)) {
      const [{ program, beside }] = casesOf(language);
      const textDocument = { uri: `file://${program}` };
      client.open(textDocument.uri, language, beside(`.${EXTENSIONS[language]}`));
      await client.diagnostics(textDocument.uri);
      assert.ok((await client.ask("textDocument/semanticTokens/full", { textDocument })).data.length > 0);
    }
  });

  test("makes trial runs, with input from a file", async () => {
    client.write({ "/work/a.in": "0\n" });
    client.open("file:///work/a.granite", "granite", ":?n\n:d6,n,q\n:!q\n");
    const [found] = await client.diagnostics("file:///work/a.granite", has("division-by-zero"));
    assert.match(found.message, /trial run/);
  });

  test("logs no fault", () => {
    assert.deepEqual(
      client.posted.filter(({ kind }) => kind === "log"),
      [],
    );
  });
});

test("a file that is not open gets its diagnostics", async () => {
  const client = closing(new Editor([]));
  client.write({ "/work/a é.pgo": "println missing;\n" });
  await client.initialize({ workspaceFolders: [{ uri: "file:///work", name: "work" }] });
  const [found] = await client.diagnostics("file:///work/a%20%C3%A9.pgo");
  assert.equal(found.code, "undefined-name");
});
