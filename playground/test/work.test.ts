// Links, saved work and files. None of it needs Python, so these pages never get it.
import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { readBuilt } from "../scripts/serve.ts";
import { launch, link } from "./browser.ts";
import { append, click, hasText, press, sees, shows } from "./user.ts";

const site = await launch({
  read: (name) => (name.startsWith("runtime/") ? Promise.resolve("") : readBuilt(name)),
});
after(() => site.close());
afterEach(() => site.closePages());

// Released formats. Later versions must go on opening these very strings.
const LINK_1 = "#v=1&language=pongo&code=KyjKzCvJyVNQOrzy5exVStZcAA";
const FULL_LINK_1 =
  "#v=1&language=knl&dialect=0.2&name=Top.k&files=i65WykvMTVWyUsrJTNLLzlDSUSpJrSgB8ssSixQSrZVqYwE&code=U87MS84pTUlVUMrJTNLLzlDiAgA";
const SAVED_1 =
  '{"version":1,"time":1700000000000,"files":[{"name":"a.k","text":"print 7;"},{"name":"b.kh","text":""}],"dialect":"0.2"}';

test("version 1 links open, and take typing before Python has loaded", async () => {
  const page = await site.open(LINK_1);
  await page.keyboard.type("# ");
  await hasText(page, '# println "é雪";\n');
  await page.getByRole("progressbar").waitFor();
  await page.goto(site.url + FULL_LINK_1);
  await sees(page, "#tabs", "Top.klib.kh");
  await hasText(page, '#include "lib.kh"\n');
  assert.equal(await page.getByLabel("Dialect").inputValue(), "0.2");
});

test("version 1 work opens, and work that cannot be read is left alone", async () => {
  const localStorage = [SAVED_1, '{"version":2}', "{"].map((value, n) => ({
    name: `pentaglot.program.${n}`,
    value,
  }));
  const page = await site.open("", {
    storageState: { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] },
  });
  await hasText(page, "print 7;");
  assert.equal(await page.getByLabel("Dialect").inputValue(), "0.2");
  await sees(page, ".notice", "newer version");
  await append(page, " ");
  assert.equal(
    await page.evaluate(() => window.localStorage.getItem("pentaglot.program.1")),
    '{"version":2}',
  );
});

test("work survives a reload, a second tab and a link", async () => {
  const page = await site.open(link("pongo", "# one"));
  await append(page, " two");
  await page.reload();
  await shows(page, "# one two");
  const other = await page.context().newPage();
  await other.goto(site.url);
  await shows(other, "# one two");
  await append(other, " three");
  await shows(page, "# one two three");
  await other.goto(site.url + link("pongo", "# linked"));
  await shows(other, "# linked");
  await append(other, " more");
  // Storage reaches another tab's process a little later.
  await page.waitForFunction(() => JSON.stringify(localStorage).includes("# linked more"));
  await page.reload();
  await shows(page, "# one two three");
  await click(page, "Programs");
  await page.locator(".saved .card").first().click();
  await hasText(page, "# linked more");
});

test("breakpoints survive an edit, a rename, a reload and a second tab", async () => {
  const page = await site.open(link("pongo", "println 1;\nprintln 2;\nprintln 3;\n"));
  const marks = (tab: Page, kind: string) => tab.locator(`.run-${kind}`).waitFor();
  await press(page, "ArrowDown", "Shift+F9");
  await page.getByLabel("Stop on line 2 when").fill("1 < 2");
  await press(page, "Enter");
  await marks(page, "conditional");
  await page.reload();
  await marks(page, "conditional");
  assert.equal(await page.locator("#saved").textContent(), "");

  await press(page, "Control+Home", "Enter");
  await click(page, "Rename file");
  await page.getByRole("dialog").getByLabel("Name").fill("other.pgo");
  await press(page, "Enter");
  await sees(page, "#tabs", "other.pgo");
  await page.reload();
  await marks(page, "conditional");
  await press(page, "ArrowDown", "ArrowDown", "Shift+F9");
  assert.equal(await page.getByLabel("Stop on line 3 when").inputValue(), "1 < 2");
  await press(page, "Escape");

  const other = await page.context().newPage();
  await other.goto(site.url);
  await marks(other, "conditional");
  await press(other, "ArrowDown", "ArrowDown", "F9");
  await page.locator(".run-breakpoint").waitFor({ state: "detached" });
});

test("damaged breakpoints are dropped, and their program opens", async () => {
  const breakpoints = [
    null,
    1,
    { file: "a.k", line: 9 },
    { file: "a.k", line: 1, condition: 1 },
    { file: "a.k", line: 1 },
  ];
  const value = JSON.stringify({ ...(JSON.parse(SAVED_1) as object), breakpoints });
  const localStorage = [{ name: "pentaglot.program.0", value }];
  const page = await site.open("", {
    storageState: { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] },
  });
  await page.locator(".run-breakpoint:not(.run-conditional)").waitFor();
  await hasText(page, "print 7;");
});

test("Share's link holds every file and the dialect", async () => {
  const page = await site.open();
  await click(page, "Programs");
  await page.getByRole("button", { name: "sum.k" }).click();
  await append(page, "// 😀");
  await page.getByLabel("Dialect").selectOption("0.2");
  await page.getByRole("tab", { name: "numbers.kh" }).click();
  await click(page, "Share");
  const address = await page.getByRole("textbox", { name: "Link" }).inputValue();
  const other = await site.open(new URL(address).hash);
  await sees(other, "#tabs", "sum.knumbers.kh");
  await shows(other, "// 😀");
  assert.equal(await other.getByLabel("Dialect").inputValue(), "0.2");
});

test("a bad link gets a message, and the work stays", async () => {
  const page = await site.open(link("pongo", "# mine"));
  for (const [fragment, message] of [
    [LINK_1.slice(0, -4), "damaged"],
    ["#v=1&language=pongo&code=%%%", "damaged"],
    ["#v=1&language=pongo", "damaged"],
    [link("pongo", Buffer.from([0xff])), "damaged"],
    [link("pongo", "", { name: "../a.pgo" }), "damaged"],
    [link("pongo", Buffer.alloc(50 << 20, " ")), "too large"],
    [link("pongo", "", { v: "2" }), "newer version"],
    [link("cobol", ""), "language"],
    [link("pongo", "", { dialect: "b9" }), "dialect"],
  ] as const) {
    await page.evaluate((hash) => (location.hash = hash), fragment);
    await sees(page, ".notice[role=alert]", message);
    await click(page, "Dismiss");
  }
  await hasText(page, "# mine");
});

test("files are opened, dropped and refused", async () => {
  const page = await site.open();
  const open = (name: string, buffer: Buffer) =>
    page.locator("#picker").setInputFiles({ name, mimeType: "text/plain", buffer });
  await open("Mine.k", Buffer.from("print 1;\r\n"));
  await sees(page, "#tabs", "Mine.k");
  await hasText(page, "print 1;\r\n");
  const dataTransfer = await page.evaluateHandle(() => {
    const data = new DataTransfer();
    data.items.add(new File(["var a;"], "more.kh"));
    return data;
  });
  await page.dispatchEvent("#editor", "drop", { dataTransfer });
  await sees(page, "#tabs", "Mine.kmore.kh");
  await open("more.kh", Buffer.from("other"));
  await sees(page, ".notice", "already a file");
  await open("picture.k", Buffer.from([0x89, 0]));
  await sees(page, ".notice", "UTF-8");
  await hasText(page, "var a;");
});

test("a full store is reported", async () => {
  const page = await site.open();
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await append(page, "# more");
  await sees(page, "#saved", "Not saved");
});

test("on a phone every control is in view, and the theme is kept", async () => {
  const page = await site.open("", { viewport: { width: 390, height: 700 }, colorScheme: "dark" });
  for (const control of await page
    .locator(":is(#header, #files, #status) :is(button, select):visible")
    .all()) {
    const box = await control.boundingBox();
    assert.ok(box && box.x >= 0 && box.x + box.width <= 390, await control.innerHTML());
  }
  await page.locator(".monaco-editor.vs-dark").waitFor();
  await click(page, "Dark theme");
  await page.reload();
  await page.locator(".monaco-editor.vs").waitFor();
});
