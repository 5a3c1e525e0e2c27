// What a user does and sees outside the run's panel.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Page, Worker } from "playwright-core";
import { link } from "./browser.ts";

export const click = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const sees = (page: Page, selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor();
export const shows = (page: Page, code: string) => sees(page, ".view-lines", code);
export const problem = (page: Page, text: string | RegExp) => sees(page, "#problems li", text);
export const isClean = (page: Page) => sees(page, "#summary", "No problems");

let visits = 0;

/** Follows a link in the same tab, which keeps the language server. */
export async function visit(
  page: Page,
  language: string,
  code: string,
  extension: string,
  more = {},
): Promise<void> {
  const name = `Visit${++visits}${extension}`;
  await page.evaluate((hash) => (location.hash = hash), link(language, code, { name, ...more }));
  await sees(page, "#tabs", name);
  await page.locator("#editor").click();
}

export async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

export async function append(page: Page, text: string): Promise<void> {
  await page.locator("#editor").click();
  await press(page, "Control+End");
  await page.keyboard.insertText(text);
}

/** The open file's exact text, by downloading it. */
export async function text(page: Page): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Download")]);
  const pieces = (await (await download.createReadStream()).toArray()) as Buffer[];
  return Buffer.concat(pieces).toString();
}

/** Some edits, such as dedenting, land a little after their key. */
export async function hasText(page: Page, expected: string): Promise<void> {
  const deadline = Date.now() + 15_000;
  let found;
  while ((found = await text(page)) !== expected && Date.now() < deadline) await setTimeout(300);
  assert.equal(found, expected);
}

export async function workerNamed(page: Page, name: "lsp" | "dap"): Promise<Worker> {
  for (const worker of page.workers()) {
    // One that has just been replaced is still listed for a while, and gives no answer.
    if ((await worker.evaluate("self.name").catch(() => "")) === name) return worker;
  }
  throw new Error(`There is no worker named ${name}.`);
}

export async function crash(page: Page, name: "lsp" | "dap"): Promise<void> {
  const worker = await workerNamed(page, name);
  // The page may end the worker before it has answered.
  await worker.evaluate("postMessage({ kind: 'crashed', message: 'on purpose' })").catch(() => "");
}
