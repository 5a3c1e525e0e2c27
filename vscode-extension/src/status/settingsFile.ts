/** Finds a dialect in the text of a pentaglot.toml. Knows nothing of VS Code. */

/** The offsets of the value, inside its quotes. Undefined unless exactly one key can be meant. */
export function findDialect(toml: string, language: string): { start: number; end: number } | undefined {
  const key = new RegExp(`^([^#\\n]*(?<![\\w-])["']?${language}["']?[ \\t]*=[ \\t]*["'])([\\w.]+)["']`, "gm");
  const [match, other] = toml.matchAll(key);
  if (!match || other) return undefined;
  const [, before = "", value = ""] = match;
  const start = match.index + before.length;
  return { start, end: start + value.length };
}
