import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { Block, Graph, Page } from "../src/protocol";
import { becomes, closeBrowser, mount } from "./browser";

after(closeBrowser);

const MARKUP = "<img src=x> & <b>";

/** A paused run that writes `x` and prints at every tenth step. */
class Adapter {
  step: number;
  seeks: number[] = [];
  itemsSent = 0;
  /** Seeks and histories are answered only after it. */
  gate = Promise.resolve();

  constructor(public total: number) {
    this.step = total * 10;
  }

  hold(): () => void {
    let release: () => void;
    this.gate = new Promise((resolve) => (release = resolve));
    return () => release();
  }

  answer = async (command: string, args: Page & { step: number; sample?: number; expression?: string }) => {
    const { total } = this;
    if (command === "pentaglot/timeline") return { step: this.step, frontier: total * 10 };
    if (command === "pentaglot/marks")
      return {
        marks: [
          { step: 70, kind: "output", text: MARKUP },
          { step: total * 10, kind: "failure", text: "Overflow" },
        ],
      };
    if (command === "pentaglot/seek") this.seeks.push((this.step = args.step));
    await this.gate;
    if (command === "pentaglot/seek") return {};
    if (args.expression === "y") throw new Error("There is no y.");
    const { start = 0, count = total, sample } = args;
    const length = Math.min(sample ?? count, total - start);
    const numbers = Array.from(
      { length },
      (_, index) => (sample ? Math.floor((index * total) / length) : start + index) + 1,
    );
    this.itemsSent += length;
    const writes = numbers.map((number) => ({
      step: number * 10,
      path: "/a.k",
      line: 3,
      value: `=${number}`,
      number,
    }));
    return {
      total,
      writes,
      lines: numbers.map((number) => ({ step: number * 10, text: `${MARKUP} ${number}` })),
    };
  };
}

test("a drag keeps one seek in flight, and ends where the pointer does", async () => {
  const adapter = new Adapter(100);
  const { page, update } = await mount("mountTimeline", adapter.answer);
  await update({ status: "paused" });
  await page.getByText("Failure: Overflow").waitFor();
  const release = adapter.hold();
  await page.getByRole("slider").hover();
  await page.mouse.down();
  await page.mouse.move(0, 70, { steps: 10 });
  await page.mouse.up();
  await becomes(() => adapter.seeks, [500]);
  release();
  await becomes(() => adapter.seeks, [500, 0]);
  await page.keyboard.press("ArrowRight");
  await becomes(() => adapter.step, 1);
  await page.getByRole("button", { name: "Next mark" }).click();
  await page.getByText(`Output: ${MARKUP}`).waitFor();
  await becomes(() => adapter.step, 70);
  await update({ status: "running" });
  assert.ok(await page.getByRole("slider").isDisabled());
});

test("a history of a million writes is paged, follows the present and seeks", async () => {
  const adapter = new Adapter(1_000_000);
  const { page, update } = await mount("mountHistory", adapter.answer);
  const present = () => page.locator("[aria-current] .pg-value").allTextContents();
  await update({ status: "paused", expression: "x" });
  await becomes(present, ["=1000000"]);
  await page.getByText("=999998").click();
  await becomes(() => adapter.step, 9_999_980);
  adapter.step = 1_234_567;
  await update({ status: "paused" });
  await becomes(present, ["=123456"]);
  for (const key of ["Home", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await becomes(() => adapter.step, 20);
  await becomes(present, ["=2"]);
  await page.getByRole("listbox").evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await page.getByText("=1000000").waitFor();
  await page.getByRole("img").click();
  await becomes(() => Math.round(adapter.step / 1e6), 5);
  assert.ok(adapter.itemsSent < 10_000, `${adapter.itemsSent} writes were sent`);
});

test("a history's later pages keep to the cell that its expression first named", async () => {
  const adapter = new Adapter(1000);
  const agains: unknown[] = [];
  const { page, update } = await mount(
    "mountHistory",
    async (command, args: Parameters<Adapter["answer"]>[1] & { again?: boolean }) => {
      if (command === "pentaglot/history") agains.push(args.again);
      return adapter.answer(command, args);
    },
  );
  await update({ status: "paused", expression: "a[i]" });
  await page.getByText("=1000").waitFor();
  assert.deepEqual([agains[0], new Set(agains.slice(1))], [false, new Set([true])]);
});

test("a history shows a refusal, and can be cancelled", async () => {
  const adapter = new Adapter(5);
  const { page, update } = await mount("mountHistory", adapter.answer);
  const enter = async (expression: string) => {
    await page.getByRole("textbox", { name: "Expression" }).fill(expression);
    await page.keyboard.press("Enter");
  };
  await update({ status: "paused" });
  await enter("y");
  await page.getByText("There is no y.").waitFor();
  const release = adapter.hold();
  await enter("x");
  await page.getByRole("button", { name: "Cancel" }).click();
  release();
  await becomes(() => adapter.itemsSent, 5);
  await page.getByText("Cancelled.").waitFor();
  await enter("x");
  await page.getByText("5 writes").waitFor();
  await update({ status: "ended" });
  assert.equal(await page.getByRole("option").count(), 0);
});

test("a printed line is text and seeks, and later lines are dimmed", async () => {
  const adapter = new Adapter(5);
  const { page, update } = await mount("mountOutput", adapter.answer);
  await update({ status: "paused" });
  await page.getByText(`${MARKUP} 3`).click();
  await becomes(() => adapter.seeks, [30]);
  assert.deepEqual(await page.locator(".pg-future .pg-value").allTextContents(), [
    `${MARKUP} 4`,
    `${MARKUP} 5`,
  ]);
  assert.ok(await page.getByText("printed nothing").isHidden());
});

/** A chain of blocks in one function, each two lines long. The first loops to itself. */
function chain(length: number, count?: number): Graph {
  const blocks = Array.from({ length }, (_, id): Block => ({
    id,
    group: 0,
    path: "a",
    line: 2 * id + 1,
    endLine: 2 * id + 2,
    label: `b${id}`,
    lines: [MARKUP],
    unreachable: false,
    computed: false,
    count,
  }));
  const edges = blocks.map(({ id }, index) => ({
    from: Math.max(0, index - 1),
    to: id,
    label: "",
    kind: "next" as const,
    count,
  }));
  return { groups: [{ id: 0, name: MARKUP }], blocks, edges, total: 5000, current: 0 };
}

test("the graph keeps the debugger's block in view, and goes to lines by mouse and keyboard", async () => {
  const { page, update, revealed } = await mount("mountFlowGraph");
  await update({ graph: chain(150), execution: { path: "a", line: 202 } });
  await page.getByText("Showing 150 of 5,000 blocks").waitFor();
  const block = page.getByRole("button", { name: "b100, lines 201 to 202" });
  assert.equal(await block.getAttribute("aria-current"), "step");
  assert.equal(await block.locator("text").last().textContent(), MARKUP);
  await block.click();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await becomes(() => revealed, ["a:201", "a:203"]);
});

test("of the blocks on one line, the debugger is in the graph's current one", async () => {
  const { page, update } = await mount("mountFlowGraph");
  const graph = chain(3);
  for (const block of graph.blocks) block.line = 1;
  await update({ graph: { ...graph, current: 2 }, execution: { path: "a", line: 1 } });
  assert.equal(await page.locator(".pg-execution .pg-name").textContent(), "b2");
});

test("counts and errors leave the graph where the user put it", async () => {
  const { page, update, revealed } = await mount("mountFlowGraph");
  await update({ graph: chain(3) });
  const body = page.locator(".pg-body").nth(1);
  const before = await body.boundingBox();
  assert.ok(before);
  await page.mouse.move(before.x + 10, before.y + 10);
  await page.mouse.down();
  await page.mouse.move(before.x + 60, before.y + 10, { steps: 2 });
  await page.mouse.up();
  await update({ graph: chain(3, 12_000) });
  await update({ graph: { error: "Line 3 has an error." } });
  await page.getByText("Line 3 has an error.").waitFor();
  assert.equal(Math.round(((await body.boundingBox())?.x ?? 0) - before.x), 50);
  assert.deepEqual(await page.locator(".pg-stale .pg-edge-label").allTextContents(), [
    "12K×",
    "12K×",
    "12K×",
  ]);
  assert.deepEqual(revealed, []);
});

test("the screen sends keys and switches", async () => {
  const sent: unknown[] = [];
  const { page, update } = await mount("mountScreen", (command, args) => sent.push([command, args]));
  await update({
    status: "running",
    screen: { width: 8, height: 1, pixels: "gA==", leds: [1], switches: [1], clock: 0, defaultClock: 1000 },
  });
  await page.getByTitle("io.inp1, bit 2").click();
  await page.getByRole("application").press("a");
  await becomes(
    () => sent,
    [
      ["pentaglot/switches", { row: 0, value: 5 }],
      ["pentaglot/key", { code: "KeyA", down: true }],
      ["pentaglot/key", { code: "KeyA", down: false }],
    ],
  );
});
