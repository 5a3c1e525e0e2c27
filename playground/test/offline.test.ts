import { after, test } from "node:test";
import { readBuilt } from "../scripts/serve.ts";
import { launch } from "./browser.ts";
import { append, click, problem, sees, shows } from "./user.ts";

let host: "first" | "down" | "second" = "first";
const site = await launch({
  async read(name) {
    if (host === "down") throw new Error("offline");
    const body = await readBuilt(name);
    if (host === "first") return body;
    if (name === "service-worker.js") return body.toString().replace(/[0-9a-f]{64}/, "second");
    return name === "index.html" ? body.toString().replace("<span>Pentaglot", "<span>Second") : body;
  },
});
after(() => site.close());

test("the page works offline after one visit, and takes a new version", async () => {
  const page = await site.open("", { serviceWorkers: "allow" });
  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  host = "down";
  await page.reload();
  await shows(page, "Hello");
  await append(page, "println missing;");
  await problem(page, "missing");

  host = "second";
  await page.reload();
  await sees(page, ".notice", "new version");
  await click(page, "Reload");
  await sees(page, "h1", "Second");
  await shows(page, "println missing;");
});
