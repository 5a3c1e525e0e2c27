/** What a user does in the window, and what they see. Every wait is for a condition. */
import assert from "node:assert/strict";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";
import { EXTENSION, type Files, temporaryFolder, writeFiles } from "../folders";
import { type CodeServer, type Options, startCodeServer } from "./codeServer";

const PATIENCE_MS = 60_000;
const POLL_MS = 100;

/** Runs `check` until it stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(POLL_MS);
    }
  }
}

/** What all the matching elements read, with each run of blanks as one space. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " ").trim();
}

export async function shows(locator: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => assert.match(await textOf(locator), expected));
}

export class Workbench {
  readonly editor: Locator;
  readonly cursor: Locator;
  readonly terminal: Locator;
  readonly console: Locator;
  readonly variables: Locator;
  readonly messages: Locator;
  readonly toolbar: Locator;
  readonly suggestions: Locator;
  private hasBreakpoints = false;

  private constructor(
    readonly server: CodeServer,
    readonly page: Page,
    readonly folder: string,
  ) {
    this.editor = page.locator(".editor-group-container .monaco-editor[data-uri]").first();
    this.cursor = page.locator("#status\\.editor\\.selection");
    this.terminal = page.locator(".terminal-wrapper.active .xterm-rows");
    this.console = page.locator(".repl .repl-tree");
    this.variables = page.locator(".debug-variables");
    this.messages = page.locator(".notification-toast .notification-list-item-message");
    this.toolbar = page.locator(".debug-toolbar");
    this.suggestions = page.locator(".suggest-widget.visible");
  }

  static async start(folder: string, options: Options = {}): Promise<Workbench> {
    const server = await startCodeServer(options);
    const page = await server.browser.newPage({
      viewport: { width: 1280, height: 800 },
      reducedMotion: "reduce",
    });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(`${server.address}?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return new Workbench(server, page, folder);
  }

  /** Chooses from the list that F1 opens: `>` starts a command, `:` a line, anything else a file. */
  async pick(query: string, label: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    const row = this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).first();
    // The list is not refreshed when a command becomes available, and closes when something takes the focus.
    await eventually(async () => {
      if (!(await input.isVisible())) await this.page.keyboard.press("F1");
      await input.fill("", { timeout: 2000 });
      await input.fill(query, { timeout: 2000 });
      await row.click({ timeout: 5000 });
    });
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async open(name: string): Promise<void> {
    await this.pick(path.join(this.folder, name), path.basename(name));
    await this.page
      .locator(".tab.active")
      .filter({ hasText: path.basename(name) })
      .waitFor();
    await this.editor.locator(".view-line").first().waitFor();
  }

  async newBuffer(language: string, text: string): Promise<void> {
    await this.command("File: New Untitled Text File");
    await this.page.locator(".tab.active").filter({ hasText: "Untitled" }).waitFor();
    await this.command("Change Language Mode");
    await this.page.getByPlaceholder("Select Language Mode").fill(language);
    await this.page.locator(".quick-input-list .label-name").getByText(language, { exact: true }).click();
    await this.type(text);
  }

  async focusEditor(): Promise<void> {
    await this.editor.locator("textarea.inputarea, .native-edit-context").first().focus();
  }

  /** Inserts at the cursor, without the completion and indentation that single keys bring. */
  async type(text: string): Promise<void> {
    await this.focusEditor();
    await this.page.keyboard.insertText(text);
    await this.page.keyboard.press("Escape");
  }

  /** A line of the source by how it starts, since inlay hints may follow. */
  line(start: string): Locator {
    const pattern = start.replace(/[^\w ]/g, "\\$&").replaceAll(" ", "\\s");
    return this.editor
      .locator(".view-line")
      .filter({ hasText: new RegExp(`^\\s*${pattern}`) })
      .first();
  }

  async goTo(line: number, column = 1): Promise<void> {
    await this.focusEditor();
    await this.page.keyboard.press("Control+G");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await shows(this.page.locator(".quick-input-list"), new RegExp(`line ${line}\\b`));
    await this.page.keyboard.press("Enter");
    await shows(this.cursor, new RegExp(`Ln ${line},`));
  }

  /** Opens the list behind the status bar's `{}`, and gives the row that reads so. */
  async languageStatus(expected: RegExp): Promise<Locator> {
    const rows = this.page.locator(".hover-language-status");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.locator("#status\\.languageStatus").click({ timeout: 2000 });
      await rows.filter({ hasText: expected }).waitFor({ timeout: 1000 });
    });
    return rows.filter({ hasText: expected });
  }

  lens(title: string): Locator {
    return this.editor.locator(".codelens-decoration a").filter({ hasText: title }).first();
  }

  async showsHover(line: number, column: number, expected: RegExp): Promise<void> {
    await this.goTo(line, column);
    await this.page.keyboard.press("Control+K");
    await this.page.keyboard.press("Control+I");
    await shows(this.editor.locator(".monaco-hover:visible"), expected);
    await this.page.keyboard.press("Escape");
  }

  async toggleBreakpoint(line: number): Promise<void> {
    await this.goTo(line);
    await this.page.keyboard.press("F9");
    this.hasBreakpoints = true;
  }

  async stopsAt(line: number): Promise<void> {
    const arrow = this.editor.locator(".glyph-margin-widgets .codicon-debug-stackframe").first();
    const number = this.editor.locator(".line-numbers").getByText(String(line), { exact: true });
    await eventually(async () => {
      const [a, b] = await Promise.all([arrow, number].map((part) => part.boundingBox({ timeout: 1000 })));
      assert.ok(a && b && Math.abs(a.y - b.y) < 5, `not stopped at line ${line}`);
    });
  }

  async showsVariable(expected: RegExp): Promise<void> {
    await eventually(async () => {
      const closed = this.variables.locator('.monaco-list-row[aria-level="1"][aria-expanded="false"]');
      if (await closed.count()) await closed.first().click({ timeout: 1000 });
      assert.match(await textOf(this.variables), expected);
    });
  }

  async press(button: string): Promise<void> {
    await this.toolbar
      .getByRole("button", { name: new RegExp(`^${button}\\b`) })
      .first()
      .click();
  }

  async typeInConsole(line: string): Promise<void> {
    await this.page.locator(".repl-input-wrapper .view-lines").click();
    await this.page.keyboard.insertText(line);
    await this.page.keyboard.press("Enter");
  }

  /** Leaves nothing behind that could make the next test pass or fail. */
  async tidy(): Promise<void> {
    await this.page.keyboard.press("Escape");
    await eventually(async () => {
      if (await this.toolbar.isVisible())
        await this.toolbar.locator(".codicon-debug-stop").click({ timeout: 1000 });
      assert.ok(await this.toolbar.isHidden());
    });
    if (await this.terminal.count()) await this.command("Terminal: Kill All Terminals");
    if (await this.messages.count()) await this.command("Notifications: Clear All Notifications");
    if ((await this.console.isVisible()) && (await textOf(this.console)))
      await this.page.getByRole("button", { name: "Clear Console" }).click();
    if (this.hasBreakpoints) await this.command("Remove All Breakpoints");
    this.hasBreakpoints = false;
    const tabs = this.page.locator(".tabs-container .tab");
    for (let left = await tabs.count(); left > 0; left = await tabs.count()) {
      await this.command("View: Revert and Close Editor");
      await eventually(async () => assert.ok((await tabs.count()) < left));
    }
  }
}

type Scenario = (name: string, body: (code: Workbench) => Promise<void>) => void;

/** One window for a file of tests. A test that fails leaves a screenshot in build/failures/. */
export function inWorkbench(files: Files, options?: Options): Scenario {
  let code: Workbench;
  before(async () => {
    const folder = path.join(temporaryFolder(), "my c++ #1 é");
    writeFiles(folder, files);
    code = await Workbench.start(folder, options);
  });
  after(() => code.server.stop());
  return (name, body) => {
    test(name, async () => {
      try {
        await body(code);
      } catch (error) {
        await code.page.screenshot({
          path: path.join(EXTENSION, "build/failures", `${name.replace(/\W+/g, "-")}.png`),
        });
        await code.tidy().catch(() => undefined); // The first failure is the one to report.
        throw error;
      }
      await code.tidy();
    });
  };
}
