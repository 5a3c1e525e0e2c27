import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";

/** Each test file is bundled, with this one, into build/test/<kind>/. */
export const EXTENSION = path.resolve(__dirname, "..", "..", "..");

export type Files = Record<string, string>;

const ROOT = realpathSync(mkdtempSync(path.join(tmpdir(), "editor-test-")));
process.once("exit", () => rmSync(ROOT, { recursive: true, force: true, maxRetries: 5 }));

/** A folder that is removed when the test process ends. */
export function temporaryFolder(files: Files = {}): string {
  const folder = mkdtempSync(ROOT + path.sep);
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Files): void {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}
