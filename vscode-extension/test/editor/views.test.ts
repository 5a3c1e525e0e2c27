/** The views of a run, driven with the mouse. */
import assert from "node:assert/strict";
import type { Frame, Locator } from "playwright-core";
import { eventually, inWorkbench, shows, type Workbench } from "./workbench";

const LABELS = 2500;
const jumps = Array.from(
  { length: LABELS },
  (_, i) => `lbl L${i}; n < 0 thengoto L${(i * 7) % LABELS};\nn = n + 1;`,
);

const scenario = inWorkbench({
  "sum.pgo": `short i = 0; short total = 0;
lbl AGAIN;
  i = i + 1;
  total = total + i;
  print "<b>"; println total;
  i < 5 thengoto AGAIN;
  total > 0 thengoto DONE;
  println "never";
lbl DONE;
  println "done";
`,
  "big.pgo": `short n = 0;\n${jumps.join("\n")}\n`,
  "dots.b4": "for let u16 x = 0; x < 40; x++\n  sys.vram.set_pixel(x, 2)\n",
  "main.k": 'var n;\n#include "part.kh"\n',
  "part.kh": "7 n $;\nprint n;\n8 n $;\n",
});

function view(code: Workbench, name: string): Promise<Frame> {
  return eventually(async () => {
    for (const frame of code.page.frames())
      if (await frame.locator(`body[data-view=${name}]`).count()) return frame;
    throw new Error(`There is no ${name} view.`);
  });
}

/** SVG has no inner text. */
async function draws(locator: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => assert.match((await locator.allTextContents()).join(" "), expected));
}

/** The margin from top to bottom, with `-` for a line that has no count. */
async function showsCounts(code: Workbench, expected: string): Promise<void> {
  const read = (lines: HTMLElement[]) =>
    lines
      .sort((a, b) => a.offsetTop - b.offsetTop)
      .map((line) => line.querySelector("[class*=TextEditorDecorationType]"))
      .map((cell) => (cell && /\d+/.exec(getComputedStyle(cell, "::before").content)?.[0]) ?? "-")
      .join(" ");
  await eventually(async () =>
    assert.equal(await code.editor.locator(".view-line").evaluateAll(read), expected),
  );
}

async function chooseFromMenu(code: Workbench, target: Locator, name: string): Promise<void> {
  await target.click({ button: "right" });
  // A menu ignores a release of the button just after it opens.
  await code.page.getByRole("menuitem", { name }).click({ delay: 300 });
}

async function explore(code: Workbench, file: string): Promise<Frame> {
  await code.open(file);
  await code.lens("Explore run").click();
  const timeline = await view(code, "timeline");
  await shows(timeline.locator(".pg-position"), /^Step ([1-9][\d,]*) of \1$/);
  return timeline;
}

/** Takes the slider at its end, and leaves the button down. */
async function dragBack(code: Workbench, timeline: Frame, fraction: number): Promise<void> {
  const box = await timeline.getByRole("slider").boundingBox();
  assert.ok(box);
  const y = box.y + box.height / 2;
  await code.page.mouse.move(box.x + box.width - 5, y);
  await code.page.mouse.down();
  await code.page.mouse.move(box.x + box.width * fraction, y, { steps: 8 });
}

scenario("a run is explored through its counts, output, history, graph and timeline", async (code) => {
  const timeline = await explore(code, "sum.pgo");
  const [output, history, graph] = await Promise.all([
    view(code, "output"),
    view(code, "history"),
    view(code, "flowGraph"),
  ]);
  await showsCounts(code, "1 5 5 5 5 5 1 0 1 1 -");
  const opacity = (text: string) =>
    code.editor.getByText(text).evaluate((part) => getComputedStyle(part).opacity);
  assert.deepEqual([await opacity('"never"'), await opacity('"done"')], ["0.5", "1"]);
  await draws(graph.locator(".pg-edge-label"), /true 4×/);

  await output.getByRole("option", { name: "<b>6" }).click();
  await code.showsVariable(/i = 3 total = 6/);
  await showsCounts(code, "1 3 3 3 3 2 0 0 0 0 -");
  await draws(graph.locator(".pg-edge-label"), /true 2×/);
  await draws(graph.locator(".pg-block.pg-execution"), /AGAIN/);
  await code.page.getByText("Paused at the end of the program").first().waitFor({ state: "hidden" });

  await chooseFromMenu(code, code.variables.getByText("total"), "Show History");
  await shows(history.locator(".pg-value"), /^0 1 3 6 10\b/);
  await history.getByRole("option", { name: /^10\b/ }).click();
  await code.showsVariable(/i = 4 total = 10/);
  await chooseFromMenu(code, code.line("i < 5").getByText("i", { exact: true }).first(), "Show History");
  await shows(history.locator(".pg-value"), /\b1 2 3 4\b/);

  await dragBack(code, timeline, 0);
  await code.stopsAt(1);
  await code.page.mouse.up();
  await code.page.keyboard.press("End");
  await code.showsVariable(/total = 15/);

  await code.command("Pentaglot: Toggle Counts");
  await showsCounts(code, "- - - - - - - - - - -");
  await code.command("Pentaglot: Toggle Counts");
  await showsCounts(code, "1 5 5 5 5 5 1 0 1 1 -");
  await code.type(" ");
  await showsCounts(code, "- - - - - - - - - - -");
});

scenario("the screen follows a drag", async (code) => {
  const timeline = await explore(code, "dots.b4");
  const canvas = (await view(code, "screen")).locator("canvas");
  const lit = () =>
    canvas.evaluate((element: HTMLCanvasElement) => {
      const row = element.getContext("2d")?.getImageData(0, 2, element.width, 1).data ?? [];
      return [...row].filter((value, index) => index % 4 === 3 && value).length;
    });
  await eventually(async () => assert.equal(await lit(), 40));
  await dragBack(code, timeline, 0.5);
  await eventually(async () => assert.ok(Math.abs((await lit()) - 20) < 4));
  await code.page.mouse.up();
});

scenario("a seek leads into an included file, whose counts go with the session", async (code) => {
  await explore(code, "main.k");
  await (await view(code, "output")).getByRole("option").click();
  await code.showsVariable(/n = 7/);
  await code.line("print n").waitFor();
  await showsCounts(code, "1 1 0 -");
  await code.press("Stop");
  await showsCounts(code, "- - - -");
});

scenario("the graph follows edits and the cursor, also among 5,000 blocks", async (code) => {
  await code.open("sum.pgo");
  await code.page.getByRole("button", { name: "Show Flow Graph" }).click();
  const graph = await view(code, "flowGraph");
  await graph.locator(".pg-block").filter({ hasText: "never" }).click();
  await shows(code.editor.locator(".active-line-number"), /^8$/);
  await code.type('println "new";');
  await draws(graph.locator(".pg-block.pg-cursor"), /"new".*"never"/);

  await code.open("big.pgo");
  await code.goTo(4000);
  await draws(graph.locator(".pg-block.pg-cursor"), /L1999/);
  await shows(graph.locator(".pg-note"), /Showing 120 of 5,00\d blocks/);
});
