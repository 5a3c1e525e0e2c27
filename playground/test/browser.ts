// Chromium on dist/, served from a subfolder. A request to another origin, or an uncaught error, fails the test.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { chromium, type BrowserContextOptions, type Page } from "playwright-core";
import { serve, type Site } from "../scripts/serve.ts";

export function link(language: string, code: string | Buffer, more: Record<string, string> = {}): string {
  const fields = { v: "1", language, code: deflateRawSync(code).toString("base64url"), ...more };
  return `#${new URLSearchParams(fields).toString()}`;
}

export async function launch(site: Site = {}) {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
  assert.ok(executablePath, "Chromium must be on PATH");
  const [url, server] = await serve({ folder: "/some/folder/", ...site });
  // No name resolves, which also holds for workers.
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath, args });
  const faults: string[] = [];
  return {
    url,
    /** Opens the page in a fresh profile. */
    async open(fragment = "", options: BrowserContextOptions = {}): Promise<Page> {
      const context = await browser.newContext({ serviceWorkers: "block", ...options });
      context.setDefaultTimeout(60_000);
      context.on("weberror", (error) => faults.push(error.error().stack ?? error.error().message));
      context.on("request", (request) => {
        if (request.url().startsWith("http") && !request.url().startsWith(url)) faults.push(request.url());
      });
      const page = await context.newPage();
      await page.goto(url + fragment);
      await page.locator(".view-line").first().waitFor();
      return page;
    },
    blank: async () => (await browser.newContext({ serviceWorkers: "block" })).newPage(),
    closePages: () => Promise.all(browser.contexts().map((context) => context.close())),
    async close(): Promise<void> {
      await browser.close();
      server.closeAllConnections();
      server.close();
      assert.deepEqual(faults, []);
    },
  };
}
