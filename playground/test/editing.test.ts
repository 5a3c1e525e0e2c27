import { after, test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { launch } from "./browser.ts";
import { append, click, crash, hasText, isClean, press, problem, sees, shows, visit } from "./user.ts";

const site = await launch();
after(() => site.close());
const page = await site.open();
await isClean(page);

for (const [language, extension, code, mistake] of [
  ["snowflake", ".sn", "12 1 1\n03 00 1\n", "20 09"],
  ["granite", ".granite", ":>1,a\n:!a\n", ":!nowhere"],
  ["pongo", ".pgo", "println 1;\n", "goto nowhere;"],
  ["b4", ".b4", 'sys.print_string("a", 0, 0)\n', "nowhere()"],
  ["knl", ".k", "print 1;\n", "goto nowhere;"],
] as const) {
  test(`${language}: a mistake is shown until it is mended`, async () => {
    await visit(page, language, code, extension);
    await append(page, mistake);
    await problem(page, new RegExp(`${extension}:${code.split("\n").length}$`));
    await page.locator(".squiggly-error, .squiggly-warning").first().waitFor();
    await press(page, "Shift+Home", "Delete");
    await isClean(page);
    await sees(page, ".codelens-decoration", "Run file");
  });
}

test("a quick fix mends a misspelt name", async () => {
  await visit(page, "pongo", "short total = 1;\nprintln totl;\n", ".pgo");
  // The menu closes if the text moves under it, as it does when the lens comes.
  await sees(page, ".codelens-decoration", "Run file");
  await page.locator("#problems button", { hasText: "totl" }).click();
  await page.locator(".lightBulbWidget, .codicon-gutter-lightbulb").first().waitFor();
  await press(page, "Control+.");
  await sees(page, ".action-widget .focused", "total");
  await press(page, "Enter");
  await shows(page, "println total;");
});

test("Tab accepts a completion, and Enter does not", async () => {
  for (const [key, expected] of [
    ["Enter", "tot\n"],
    ["Tab", "total"],
  ] as const) {
    await visit(page, "pongo", "short total = 1;\nprintln ", ".pgo");
    await press(page, "Control+End", "t", "o", "t");
    await sees(page, ".suggest-widget.visible .focused", "total");
    await press(page, key);
    await hasText(page, `short total = 1;\nprintln ${expected}`);
  }
});

test("hover, formatting and rename", async () => {
  await visit(page, "pongo", "short   total=1;\nprintln total;", ".pgo");
  await press(page, "Control+End", "ArrowLeft", "ArrowLeft", "Control+k", "Control+i");
  await sees(page, ".monaco-hover", "total");
  await press(page, "Escape", "F2");
  await page.locator(".rename-box input:focus").fill("sum");
  await press(page, "Enter");
  await shows(page, "println sum;");
  await click(page, "Format");
  await shows(page, "short sum = 1;");
});

test("a library name leads to its page, which cannot be edited", async () => {
  await visit(page, "b4", 'sys.print_string("a", 0, 0)', ".b4");
  await press(page, "Control+Home", ...Array<string>(7).fill("ArrowRight"), "F12");
  await sees(page, "[role=tab][aria-selected=true]", "library");
  await shows(page, "print_string");
  await press(page, "x");
  await sees(page, ".monaco-editor-overlaymessage", "cannot be edited");
});

test("blocks indent and dedent as they are typed", async () => {
  await visit(page, "knl", "", ".k");
  await page.keyboard.type("if 1;\nprint 1;\nend", { delay: 40 });
  await hasText(page, "if 1;\n  print 1;\nend");
});

test("a trial run reports its failure, and live values show what it did", async () => {
  await visit(
    page,
    "pongo",
    "buff b = 10;\nshort i;\nlbl TOP;\nb @ i = i;\ni = i + 1;\nif i < 11 goto TOP;\n",
    ".pgo",
  );
  await problem(page, "In a trial run, on the 11th turn");
  await page.getByLabel("Live values").check();
  await shows(page, "i → 10");
  await page.getByLabel("Live values").uncheck();
});

test("the chosen dialect is the one checked", async () => {
  await visit(page, "pongo", "lbl TOP;\n0 thengoto TOP;\n", ".pgo");
  await sees(page, "#dialect", "Automatic (classic)");
  await page.getByLabel("Dialect").selectOption("b1");
  await sees(page, "#summary", "error");
});

test("includes follow a file that is renamed, deleted and made again", async () => {
  const files = deflateRawSync(JSON.stringify([{ name: "Old.kh", text: "// Empty\n" }])).toString(
    "base64url",
  );
  await visit(page, "knl", '#include "Old.kh"\nprint N;\n', ".k", { files });
  const tab = (index: number) => page.locator("#tabs .tab").nth(index).click();
  const name = async (action: string) => {
    await click(page, action);
    await page.getByRole("dialog").getByLabel("Name").fill("Né w.kh");
    await press(page, "Enter");
    await sees(page, "#tabs", "Né w.kh");
  };
  await tab(1);
  await name("Rename file");
  await tab(0);
  await shows(page, '#include "Né w.kh"');
  await tab(1);
  await click(page, "Delete file");
  await click(page, "Delete");
  await problem(page, "Né w.kh");
  await name("New file");
  await append(page, "#const N 2\n");
  // Only the new text of the header can give this message.
  await problem(page, "defined in a file that is added after this one");
});

test("a crashed server starts again, with the text", async () => {
  await visit(page, "pongo", "println 1;\n", ".pgo");
  await crash(page, "lsp");
  await sees(page, ".notice", "starting again");
  await append(page, "println missing;");
  await problem(page, "missing");
  await hasText(page, "println 1;\nprintln missing;");
});
