// Renders images/icon.svg as the PNG that a .vsix needs. Its argument is the path of a Chromium.
import { readFileSync } from "node:fs";
import process from "node:process";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.argv[2] });
const page = await browser.newPage({ viewport: { width: 256, height: 256 } });
await page.setContent(`<body style="margin: 0">${readFileSync("images/icon.svg", "utf8")}</body>`);
await page.screenshot({ path: "images/icon.png", omitBackground: true });
await browser.close();
