/** A view in Chromium, with the test as its host. */
import { buildSync } from "esbuild";
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium, type Page } from "playwright-core";
import type * as Views from "../src/index";
import type { Host } from "../src/protocol";

type Mount = Extract<keyof typeof Views, `mount${string}`>;
type StateOf<Name extends Mount> = Parameters<ReturnType<(typeof Views)[Name]>["update"]>[0];

declare const views: typeof Views;
declare const request: Host["request"];
declare const reveal: Host["reveal"];
declare const window: { view: { update(state: unknown): void } };

const bundle = (entry: string) =>
  buildSync({ entryPoints: [entry], bundle: true, write: false, globalName: "views" }).outputFiles[0]?.text;
const [script, style] = [bundle("src/index.ts"), bundle("src/views.css")];
const browser = chromium.launch({
  executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim(),
});
const errors: Error[] = [];

export interface Mounted<Name extends Mount> {
  page: Page;
  revealed: string[];
  update: (state: StateOf<Name>) => Promise<void>;
}

export async function mount<Name extends Mount>(
  name: Name,
  answer?: (command: string, args: never) => unknown,
): Promise<Mounted<Name>> {
  const page = await (await browser).newPage({ viewport: { width: 600, height: 400 } });
  const revealed: string[] = [];
  page.setDefaultTimeout(10_000);
  page.on("pageerror", (error) => errors.push(error));
  await page.exposeFunction("request", (command: string, args: never) => answer?.(command, args));
  await page.exposeFunction("reveal", (path: string, line: number) => revealed.push(`${path}:${line}`));
  await page.setContent('<!DOCTYPE html><body style="height: 100vh; margin: 0">');
  await page.addStyleTag({ content: style });
  await page.addScriptTag({ content: script });
  await page.evaluate((name: Mount) => {
    window.view = views[name](document.body, { request: (command, args) => request(command, args), reveal });
  }, name);
  return {
    page,
    revealed,
    update: (state) => page.evaluate((state) => window.view.update(state), state as unknown),
  };
}

export async function closeBrowser(): Promise<void> {
  await (await browser).close();
  assert.deepEqual(errors, []);
}

export async function becomes(read: () => unknown, expected: unknown): Promise<void> {
  for (let tries = 0; tries < 400 && !isDeepStrictEqual(await read(), expected); tries++)
    await setTimeout(25);
  assert.deepEqual(await read(), expected);
}
