// Files from and to the user's computer.
import { attempt } from "./preferences.ts";
import { MOST_BYTES, nameProblem, Refusal, type File as TextFile } from "./program.ts";

export async function readFiles(chosen: File[]): Promise<TextFile[]> {
  const files: TextFile[] = [];
  for (const file of chosen) {
    const { name } = file;
    const problem = nameProblem(
      name,
      files.map((other) => other.name),
    );
    if (problem) throw new Refusal(`Cannot open ${name}. ${problem}`);
    if (file.size > MOST_BYTES) throw new Refusal(`Cannot open ${name}: it is larger than 1 MB.`);
    const bytes = await file.arrayBuffer().catch(() => undefined);
    const text = bytes && attempt(() => new TextDecoder("utf-8", { fatal: true }).decode(bytes));
    if (text === undefined || text.includes("\0"))
      throw new Refusal(`Cannot open ${name}: it is not a file of UTF-8 text.`);
    files.push({ name, text });
  }
  return files;
}

export function download({ name, text }: TextFile): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
