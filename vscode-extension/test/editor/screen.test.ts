import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { EXTENSION } from "../folders";
import { ScreenView } from "./screen";
import { eventually, inWorkbench, shows } from "./workbench";

const GAME = readFileSync(path.join(EXTENSION, "../examples/b4/bricks.b4"), "utf8");
const BAT_ROW = 123;
const BRICK_PIXELS = 14 * 6;

const scenario = inWorkbench({
  "bricks.b4": GAME,
  "ports.b4": `let u16 code
while true
  {copy io.inp1 io.out1}
  {copy io.kbd &code}
  if code != 0
    sys.print_u16_as_hex(code)
`,
  "slow.b4": `for let u32 round = 0; round < 5000000; round++
  pass
sys.vram.set_pixel(1, 2)
`,
});

function lineOf(statement: string): number {
  const index = GAME.split("\n").findIndex((line) => line.trim().startsWith(statement));
  assert.notEqual(index, -1, `bricks.b4 has no line "${statement}"`);
  return index + 1;
}

function litPixels(picture: string[]): number {
  return picture.join("").replaceAll(".", "").length;
}

scenario("the example game is played, stopped and rewound", async (code) => {
  const screen = new ScreenView(code.page);
  await code.open("bricks.b4");
  await code.toggleBreakpoint(lineOf("score++"));
  await code.page.keyboard.press("F5");
  await shows(screen.status, /Running/);
  await shows(code.terminal, /SCORE/);
  await eventually(async () => assert.equal(await screen.leds(), 0b111111));

  await code.page.keyboard.press("ArrowLeft");
  await eventually(async () => assert.match((await screen.picture())[BAT_ROW] ?? "", /^#{24}\.+$/));
  await code.page.keyboard.press("Space");
  await code.stopsAt(lineOf("score++"));
  await shows(screen.status, /Paused/);
  const broken = await screen.picture();

  await code.press("Step Back");
  await code.stopsAt(lineOf("sys.vram.draw_rect_filled(left"));
  await eventually(async () =>
    assert.equal(litPixels(await screen.picture()), litPixels(broken) + BRICK_PIXELS),
  );
  await code.press("Step Over");
  await code.stopsAt(lineOf("score++"));
  await eventually(async () => assert.deepEqual(await screen.picture(), broken));
});

scenario("switches and keys reach a running program, and a held key is let go on blur", async (code) => {
  const screen = new ScreenView(code.page);
  await code.open("ports.b4");
  await code.lens("Run file").click();
  await shows(screen.status, /Running/);
  await code.page.keyboard.down("a");
  await shows(code.terminal, /^AA 1C$/);
  await code.line("while true").click();
  await shows(code.terminal, /^AA 1C F0 1C$/);
  await code.page.keyboard.up("a");

  await screen.frame.getByTitle("io.inp1, bit 15").check();
  await screen.frame.getByTitle("io.inp1, bit 2").check();
  await eventually(async () => assert.equal(await screen.leds(), 0x8004));

  await code.page.getByRole("tab", { name: /^Screen/ }).click({ button: "middle" });
  await code.page.locator("iframe.webview").waitFor({ state: "detached" });
  await code.command("Pentaglot: Show Blizzard 4 Screen");
  await eventually(async () => assert.equal(await screen.leds(), 0x8004));
});

scenario("the speed control works, and the last picture stays", async (code) => {
  const screen = new ScreenView(code.page);
  await code.open("slow.b4");
  await code.lens("Run file").click();
  await shows(screen.frame.locator("select :checked"), /Normal/);
  await screen.frame.getByLabel("Speed").selectOption({ label: "Full speed" });
  await shows(screen.status, /Ended/);
  const picture = await screen.picture();
  assert.deepEqual([litPixels(picture), picture[2]?.indexOf("#")], [1, 1]);
});
