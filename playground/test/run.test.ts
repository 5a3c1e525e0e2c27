// Running and debugging, as a user does them. One page serves all, since each start of Python takes seconds.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { deflateRawSync } from "node:zlib";
import { catalog } from "../scripts/catalog.ts";
import { readBuilt } from "../scripts/serve.ts";
import { REHEARSALS } from "../src/run/adapter/rehearsals.ts";
import { launch, link } from "./browser.ts";
import { crash, problem, workerNamed } from "./user.ts";

const browser = await launch();
after(() => browser.close());
const page = await browser.open("", { viewport: { width: 1280, height: 800 } });
page.setDefaultTimeout(30_000);

const log = page.getByRole("log", { name: "Output", exact: true });
const button = (name: string) => page.getByRole("button", { name, exact: true });
const tab = (name: string) => page.getByRole("tab", { name, exact: true });
const status = () => page.locator(".run-status").textContent();
const output = () => log.textContent();
const variable = (name: string) => () =>
  page.locator(`.run-row:has(.run-name:text-is("${name}")) .run-value`).first().textContent();
const example = (path: string) => readFileSync(new URL(`../../examples/${path}`, import.meta.url), "utf8");

async function becomes(read: () => Promise<string | null>, expected: string | RegExp): Promise<void> {
  const matches = (text: string) => (typeof expected === "string" ? text === expected : expected.test(text));
  const deadline = Date.now() + 30_000;
  let text;
  while (!matches((text = (await read()) ?? "")) && Date.now() < deadline) await setTimeout(30);
  assert.ok(matches(text), `${JSON.stringify(text.slice(-500))} is not ${String(expected)}`);
}

async function load(language: string, code: string, more?: Record<string, string>): Promise<void> {
  await page.goto(browser.url + link(language, code, more));
  const start = code.slice(0, code.indexOf("\n")).slice(0, 30);
  await page.locator(".view-line", { hasText: start }).first().waitFor();
  await becomes(status, "Ready");
}

async function goToLine(line: number): Promise<void> {
  await page
    .locator(".view-lines")
    .first()
    .click({ position: { x: 500, y: 40 } });
  await page.keyboard.press("Control+Home");
  for (let at = 1; at < line; at++) await page.keyboard.press("ArrowDown");
}

const COUNTING = `short total;
short n;
buff seen = 3;
lbl AGAIN;
n = n + 1;
total = total + n;
println total;
if n < 5 goto AGAIN;
seen @ 1 = 7;
`;

test("a run need not wait for the language server", async () => {
  const stalled = await launch({
    read: (name) => (name === "runtime/lsp.pack" ? new Promise(() => undefined) : readBuilt(name)),
  });
  try {
    const early = await stalled.open(link("pongo", "println 6 * 7;\n"));
    await early.keyboard.press("Control+Enter");
    await early.getByRole("log").getByText("42").waitFor();
  } finally {
    await stalled.close();
  }
});

test("each language's rehearsal runs, and leaves nothing in the next run", async () => {
  for (const { id } of catalog()) {
    const text = REHEARSALS[id];
    assert.ok(text, `${id} has no rehearsal`);
    await load(id, text);
    assert.equal(await output(), "");
    await button("Run").click();
    await becomes(output, /^\d+\s*$/);
    await becomes(status, "Finished");
  }
});

test("a run takes lines, and the end of input", async () => {
  await load("snowflake", example("snowflake/guess.sn"));
  await button("Run").click();
  const input = page.getByRole("textbox", { name: "Input", exact: true });
  await input.fill("101");
  await input.press("Enter");
  await becomes(output, /101\nLower\./);
  await button("End input").click();
  await becomes(output, /It was ?\d+/);
  await becomes(status, "Finished");
});

test("a single key needs no Enter, and output stays text", async () => {
  await load("snowflake", "14 02 <b>key</b>\n03 00 02\n04 02 01\n03 00 01\n");
  await page.keyboard.press("Control+Enter");
  await page.getByPlaceholder("Press a key").waitFor();
  await page.keyboard.press("a");
  await becomes(status, "Finished");
  await becomes(output, /^<b>key<\/b>\s*(a|97)\s*$/);
});

test("errors lead to their lines", async () => {
  await load("pongo", "short zero;\nprintln 1;\nprintln 1 / zero;\n");
  await button("Run").click();
  await becomes(status, "Failed");
  await log.getByRole("button", { name: /:3:1$/ }).click();
  await page.keyboard.type("@@ ");
  await button("Run").click();
  await becomes(status, "The program has an error");
  await becomes(output, /^[^/]*:3:1: error: /);
});

test("endless printing keeps a bounded scrollback, and stops", async () => {
  await load("pongo", `lbl MORE;\nprintln "${"flood ".repeat(12)}";\ngoto MORE;\n`);
  await button("Run").click();
  await page.getByText("Earlier output is not shown.").waitFor();
  await setTimeout(500);
  assert.ok(((await output()) ?? "").length <= 60_000);
  await button("Stop").click();
  await becomes(status, "Stopped");
});

test("a conditional breakpoint follows an edit, and the run moves both ways", async () => {
  await load("pongo", COUNTING);
  await goToLine(6);
  await page.keyboard.press("Shift+F9");
  await page.getByLabel("Stop on line 6 when").fill("n == 3");
  await page.keyboard.press("Enter");
  await goToLine(1);
  await page.keyboard.press("Enter");
  await page.keyboard.press("F5");
  await becomes(status, /^Paused at .*:7$/);
  await becomes(variable("total"), "3");
  await becomes(() => page.locator('.run-counts [data-line="8"]').textContent(), "2");
  await page.keyboard.press("F10");
  await becomes(variable("total"), "6");
  await button("Step back").click();
  await becomes(variable("total"), "3");
  await page.getByLabel("Watch an expression").fill("n * 100");
  await page.keyboard.press("Enter");
  await becomes(variable("n * 100"), "300");
  await page.keyboard.press("F5");
  await becomes(status, /^Finished\. Step back/);
  await becomes(variable("total"), "15");
  await button("seen").click();
  await becomes(variable("[1]"), "7");

  await button("Break on write of total").click();
  await button("Remove the breakpoint on total").waitFor();
  await button("Reverse").click();
  await becomes(variable("total"), "10");
  await button("Show history of total").click();
  await page.getByText("6 writes").waitFor();
  await tab("Printed").click();
  await page.getByRole("tabpanel", { name: "Printed" }).getByText("1", { exact: true }).first().click();
  await becomes(status, /:8$/);
  await tab("Variables").click();
  await becomes(variable("n"), "1");
  await tab("Flow graph").click();
  await page.locator(".pg-canvas .pg-execution").waitFor();
  await page.keyboard.press("Shift+F5");
  await page.locator(".pg-canvas .pg-execution").waitFor({ state: "detached" });
  await goToLine(9);
  await page.keyboard.type("println 4242; ");
  await page.locator(".pg-canvas text", { hasText: "4242" }).waitFor();
});

test("a variable is changed while paused, and a bad value is refused", async () => {
  await load("pongo", COUNTING);
  await goToLine(7);
  await page.keyboard.press("F9");
  await button("Debug").click();
  await becomes(status, /:7$/);
  await tab("Variables").click();
  await becomes(variable("n"), "1");
  await page.locator('.run-name:text-is("n") + .run-value').click();
  const box = page.getByLabel("New value of n");
  await box.fill("nowhere");
  await box.press("Enter");
  await page.locator(".run-variables .pg-error", { hasText: "nowhere" }).waitFor();
  await box.fill("2 + 2");
  await box.press("Enter");
  await becomes(variable("n"), "4");
  await page.keyboard.press("F5");
  await becomes(variable("total"), "6");
  await page.keyboard.press("F5");
  await becomes(output, "1\n6\n");
});

test("a trial run's failure is debugged from its light bulb", async () => {
  await load(
    "pongo",
    "buff b = 10;\nshort i;\nlbl TOP;\nb @ i = i;\ni = i + 1;\nif i < 11 goto TOP;\nprintln b @ 0;\n",
  );
  await problem(page, "In a trial run");
  await page.locator("#problems button", { hasText: "In a trial run" }).click();
  await page.locator(".codicon-gutter-lightbulb").click();
  const action = page.locator(".action-widget").getByText("Debug the trial run at this moment");
  await action.waitFor();
  // The menu ignores the mouse until it has moved.
  const box = await action.boundingBox();
  assert.ok(box);
  await page.mouse.move(box.x + 20, box.y + box.height / 2, { steps: 3 });
  await page.mouse.down();
  await page.mouse.up();
  await becomes(status, /^Paused at main.pgo:4/);
  await becomes(variable("i"), "10");
  await button("Step back").click();
  await becomes(status, /:[36]$/);
});

test("the stack chooses whose variables show", async () => {
  await load("b4", example("b4/hello.b4"));
  await goToLine(4);
  await page.keyboard.press("F9");
  await button("Debug").click();
  await becomes(status, /:4$/);
  await becomes(variable("name"), /world/);
  await tab("Call stack").click();
  await page.getByRole("group", { name: "Frames" }).getByRole("button").last().click();
  await becomes(status, /:7$/);
  await tab("Variables").click();
  await page.locator('.run-name:text-is("name")').waitFor({ state: "detached" });
});

test("a step shows its statement in an included file", async () => {
  const header = JSON.stringify([{ name: "lib.kh", text: 'print "included";\n' }]);
  await load("knl", '#include "lib.kh"\nprint "main";\n', {
    files: deflateRawSync(header).toString("base64url"),
  });
  await button("Debug").click();
  await becomes(status, /^Finished\. Step back/);
  await button("Step back").click();
  await becomes(status, "Paused at lib.kh:1");
  await page.locator(".view-line", { hasText: "included" }).waitFor();
  await page.locator(".run-statement").waitFor();
  await button("Step back").click();
  await becomes(status, "Paused at main.k:2");
});

test("a game takes keys and touches, and rewinds", async () => {
  await load("b4", example("b4/bricks.b4"));
  await button("Run").click();
  await becomes(status, "Running");
  await button("Debug").click();
  const canvas = page.locator(".pg-screen canvas");
  const picture = () => canvas.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  /** Plays until the bat has gone that way, however slow the machine is. */
  const steer = async (press: () => Promise<void>, hasMoved: (bat: number) => boolean) => {
    await becomes(status, "Running");
    await press();
    for (let turns = 0; ; turns++) {
      await setTimeout(400);
      await button("Pause").click();
      await becomes(status, /^Paused/);
      await page.locator(".run-tree[aria-busy=false]").waitFor({ state: "attached" });
      const bat = Number(await variable("bat")());
      if (hasMoved(bat)) return bat;
      assert.ok(turns < 30, `the bat is at ${bat}`);
      await button("Continue").click();
    }
  };
  const left = await steer(
    () => page.keyboard.press("ArrowLeft"),
    (bat) => bat < 52,
  );
  await page.setViewportSize({ width: 390, height: 800 });
  await button("Continue").click();
  await steer(
    () => button("Right key").click(),
    (bat) => bat > left,
  );
  const latest = await picture();
  const slider = page.getByRole("slider", { name: "Step of the run" });
  await slider.press("Home");
  await becomes(async () => String((await picture()) === latest), "false");
  await slider.press("End");
  await becomes(picture, latest);
  await page.setViewportSize({ width: 1280, height: 800 });
});

test("a worker that hangs or crashes is replaced", async () => {
  await load("pongo", 'println "alive";\nshort n;\nn = input;\n');
  await button("Run").click();
  await becomes(output, /alive/);
  await (await workerNamed(page, "dap")).evaluate("void (self.onmessage = () => { for (;;); })");
  await button("Stop").click();
  await button("Run").click();
  await becomes(status, "Running");
  await becomes(output, /alive/);
  await crash(page, "dap");
  await becomes(output, /The interpreter crashed: on purpose/);
  await button("Run").click();
  await becomes(status, "Running");
  await becomes(output, /^alive/);
});
