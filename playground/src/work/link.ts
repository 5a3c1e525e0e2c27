// A link's fragment. It is a stored format, which docs/playground.md describes.
import { languages } from "pentaglot:catalog";
import { attempt } from "./preferences.ts";
import { areFiles, languageOf, MOST_BYTES, Refusal, type Program } from "./program.ts";

const VERSION = 1;
const DAMAGED = "This link is damaged, perhaps cut short when it was copied. Ask for it again.";
const TOO_LARGE = "This link holds more than 1 MB of text, which is too large to open.";
/** Chromium opens no longer address than 2 MB. */
const LONGEST_FRAGMENT = 2_000_000;

export const isLink = (fragment: string) => /(^#|&)(v|language|code)=/.test(fragment);

export async function toLink({ files, dialect }: Program, mainName: string): Promise<string> {
  const others = files.filter(({ name }) => name !== mainName);
  const code = files.find(({ name }) => name === mainName)?.text ?? "";
  const rest = others.length ? JSON.stringify(others) : "";
  if (new Blob([code, rest]).size > MOST_BYTES) {
    throw new Refusal("A link holds at most 1 MB of text. Download the files instead.");
  }
  const fields = new URLSearchParams({ v: String(VERSION), language: languageOf(mainName)?.id ?? "" });
  if (dialect) fields.set("dialect", dialect);
  fields.set("name", mainName);
  if (rest) fields.set("files", await pack(rest));
  // Last, so that a link that is cut short is always found damaged.
  fields.set("code", await pack(code));
  return `#${fields.toString()}`;
}

export async function fromLink(fragment: string): Promise<Program> {
  if (fragment.length > LONGEST_FRAGMENT) throw new Refusal(TOO_LARGE);
  const {
    v,
    language: id,
    code,
    name,
    dialect,
    files: rest,
  } = Object.fromEntries(new URLSearchParams(fragment.slice(1))) as Partial<Record<string, string>>;
  if (Number(v) > VERSION)
    throw new Refusal(
      "This link was made by a newer version of the playground. Reload to update, then open it again.",
    );
  if (Number(v) !== VERSION || !id || code === undefined) throw new Refusal(DAMAGED);
  const language = languages.find((known) => known.id === id);
  if (!language) throw new Refusal("This link is in a language that the playground does not know.");
  if (dialect && !language.dialects.includes(dialect)) {
    throw new Refusal(`This link is in a dialect of ${language.title} that the playground does not know.`);
  }
  const budget = { bytes: MOST_BYTES };
  const main = { name: name ?? `main${language.extensions[0] ?? ""}`, text: await unpack(code, budget) };
  const json = rest === undefined ? "[]" : await unpack(rest, budget);
  const files = attempt(() => [main, ...(JSON.parse(json) as unknown[])]);
  if (!areFiles(files) || languageOf(main.name) !== language) throw new Refusal(DAMAGED);
  return { files, dialect };
}

async function pack(text: string): Promise<string> {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(field: string, budget: { bytes: number }): Promise<string> {
  try {
    const binary = atob(field.replaceAll("-", "+").replaceAll("_", "/"));
    let at = 0;
    // Fed in small pieces, since each is inflated whole, up to a thousandfold, before it can be counted.
    const pieces = new ReadableStream<BufferSource>({
      pull(stream) {
        if (at >= binary.length) {
          stream.close();
          return;
        }
        stream.enqueue(Uint8Array.from(binary.slice(at, (at += 1024)), (byte) => byte.charCodeAt(0)));
      },
    });
    const reader = pieces.pipeThrough(new DecompressionStream("deflate-raw")).getReader();
    const decoder = new TextDecoder("utf-8", { fatal: true });
    let text = "";
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      if ((budget.bytes -= piece.value.length) < 0) break;
      text += decoder.decode(piece.value, { stream: true });
    }
    if (budget.bytes >= 0) return text + decoder.decode();
  } catch {
    throw new Refusal(DAMAGED);
  }
  throw new Refusal(TOO_LARGE);
}
