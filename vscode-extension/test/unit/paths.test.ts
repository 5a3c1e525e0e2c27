import assert from "node:assert/strict";
import { test } from "node:test";
import { respell, WINDOWS, windowsMount } from "../../src/pyodide/paths";

const { toGuest, toHost } = WINDOWS;

test("a Windows path or URI comes back from Pyodide as VS Code spells it", () => {
  for (const [given, guest, back = given] of [
    ["c:\\Zoë Ann\\雪 #1.k", "/drives/c/Zoë Ann/雪 #1.k"],
    ["C:\\a\\B.k", "/drives/c/a/B.k", "c:\\a\\B.k"],
    ["D:/a/100%20.k", "/drives/d/a/100%20.k", "d:\\a\\100%20.k"],
    ["c:\\", "/drives/c/"],
    ["\\\\?\\C:\\a.k", "/drives/c/a.k", "c:\\a.k"],
    ["\\\\nas\\my share\\a.k", "/shares/nas/my share/a.k"],
    ["\\\\?\\UNC\\NAS\\s\\a.k", "/shares/nas/s/a.k", "\\\\nas\\s\\a.k"],
    ["file:///c%3A/Zo%C3%AB%20Ann/a.k", "file:///drives/c/Zo%C3%AB%20Ann/a.k"],
    ["file:///C:/a.k", "file:///drives/c/a.k", "file:///c%3A/a.k"],
    ["file://localhost/C%3a/a.k", "file:///drives/c/a.k", "file:///c%3A/a.k"],
    ["file://nas/my%20share/a.k", "file:///shares/nas/my%20share/a.k"],
    ["file://wsl%24/Debian/a.k", "file:///shares/wsl%24/Debian/a.k"],
  ] as [string, string, string?][]) {
    assert.equal(toGuest(given), guest);
    assert.equal(toHost(guest), back);
  }
});

test("what is on no drive keeps its spelling", () => {
  for (const same of ["untitled:Untitled-1", "pentaglot:/b4/library-1.b4", "lib\\a.kh", "/drivesx/c", ""]) {
    assert.equal(toGuest(same), same);
    assert.equal(toHost(same), same);
  }
});

test("a file's drive or share is mounted where its path leads", () => {
  assert.deepEqual(windowsMount("C:\\a b\\c.k"), { host: "c:\\", guest: "/drives/c" });
  assert.deepEqual(windowsMount("\\\\NAS\\é s\\c.k"), { host: "\\\\nas\\é s\\", guest: "/shares/nas/é s" });
});

test("paths are respelt wherever the protocols put them, and a user's text is not", () => {
  const messages = (path: string, uri: string, text: string) => [
    { params: { rootUri: uri, workspaceFolders: [{ uri, name: text }], textDocument: { uri, text } } },
    { params: { files: [{ oldUri: uri, newUri: uri }] } },
    { result: { changes: { [uri]: [{ newText: text }] }, settingsFile: uri, target: uri, message: text } },
    { result: [{ command: { title: text, arguments: [uri, { stdin: text }, [{ uri }]] } }] },
    { arguments: { program: path, cwd: path, text, stdin: text, unsaved: { [path]: text } } },
    {
      body: { output: text, source: { path }, variables: [{ name: "path", value: text }], files: [{ path }] },
    },
  ];
  for (const text of ["c:\\a.k", "file:///c%3A/a.k", "/drives/c/a.k", "file:///drives/c/a.k"]) {
    const host = messages("c:\\a.k", "file:///c%3A/a.k", text);
    const guest = messages("/drives/c/a.k", "file:///drives/c/a.k", text);
    assert.deepEqual(respell(host, toGuest), guest);
    assert.deepEqual(respell(guest, toHost), host);
  }
});
