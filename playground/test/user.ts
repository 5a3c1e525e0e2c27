// What a user does and sees outside the run's panel.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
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

export async function hasText(page: Page, expected: string): Promise<void> {
  assert.equal(await text(page), expected);
}
