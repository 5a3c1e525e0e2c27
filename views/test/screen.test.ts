import assert from "node:assert/strict";
import { test } from "node:test";
import { Keyboard, type KeyPress } from "../src/screen/keyboard";
import { crispSize, unpackPixels } from "../src/screen/picture";
import { speeds } from "../src/screen/speeds";

function keyboard() {
  const sent: string[] = [];
  const keys = new Keyboard((code, down) => sent.push(`${down ? "+" : "-"}${code}`));
  const press = (code: string, modifiers: Partial<KeyPress> = {}) =>
    keys.press({ code, ctrlKey: false, metaKey: false, shiftKey: false, ...modifiers });
  return { sent, keys, press };
}

test("the leftmost pixel is a byte's top bit", () => {
  const alpha = unpackPixels(Buffer.from([0x80, 0x03]).toString("base64"), 16).filter((_, i) => i % 4 === 3);
  assert.equal([...alpha].map((value) => (value ? "#" : ".")).join(""), "#.............##");
});

test("each pixel covers a whole number of device pixels", () => {
  assert.equal(crispSize(500, 128, 1), 384);
  assert.equal(crispSize(500, 128, 1.25) * 1.25, 512);
  assert.equal(crispSize(50, 128, 1), 128);
});

test("losing the focus releases each held key once", () => {
  const { sent, keys, press } = keyboard();
  for (const code of ["KeyA", "KeyA", "Space", "ArrowUp"]) press(code);
  keys.release("Space");
  keys.releaseAll();
  keys.release("KeyA");
  assert.equal(sent.join(" "), "+KeyA +KeyA +Space +ArrowUp -Space -KeyA -ArrowUp");
});

test("the editor keeps its shortcuts and a way out of the screen", () => {
  const { sent, press } = keyboard();
  const taken = [press("F5"), press("KeyP", { ctrlKey: true }), press("Tab", { shiftKey: true })];
  assert.deepEqual([taken, sent], [[false, false, false], []]);
  assert.deepEqual([press("Tab"), press("F2"), press("ControlLeft", { ctrlKey: true })], [true, true, true]);
});

test("the speeds are in order and include the one in use", () => {
  const offered = speeds(1000, 300);
  assert.deepEqual([...offered.keys()], [1, 10, 100, 250, 300, 500, 1000, 2000, 4000, 0]);
  assert.deepEqual([offered.get(300), offered.get(1000)], ["300 steps a second", "Normal"]);
});
