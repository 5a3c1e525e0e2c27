/** Each language's indentation rules for a line that continues or ends a block. */

export interface BlockRules {
  /** Matches the start of a line, up to the end of such a keyword. */
  keyword: RegExp;
  /** The line's right indentation, given the lines above it, or undefined to leave it. */
  indentation(above: string[], line: string): string | undefined;
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? "";
}

/** The nearest open `if` that is no further in, so an `else` that the user has moved out stays there. */
function indentationOfElse(above: string[], line: string): string | undefined {
  let limit = indentOf(line).length;
  for (let number = above.length - 1; number >= 0; number--) {
    const text = above[number] ?? "";
    const indent = indentOf(text);
    if (/^\s*(\/\/|$)/.test(text) || indent.length > limit) continue;
    if (/^\s*(else\s+)?if(?![\w.])/.test(text)) return indent;
    limit = indent.length - 1;
  }
  return undefined;
}

const KNL_TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:\\.|[^"\n])*"?|#?\w+|[;\n]/g;

/** An `end` goes under the line that opened its block, and a `then` under its `if`. */
function indentationInKnl(above: string[], line: string): string | undefined {
  const open: string[] = [];
  let isInCondition = false;
  let number = 0;
  for (const [token] of `${above.join("\n")}\n`.matchAll(KNL_TOKEN)) {
    if (token.startsWith("/*") && !token.endsWith("*/")) return undefined;
    if (token === "if" || (token === "then" && !isInCondition)) open.push(indentOf(above[number] ?? ""));
    if (token === "end") open.pop();
    if (["if", "then", "end", ";"].includes(token)) isInCondition = token === "if";
    number += token.split("\n").length - 1;
  }
  return isInCondition || line.trimStart().startsWith("end") ? open.at(-1) : undefined;
}

export const BLOCK_RULES: Record<string, BlockRules> = {
  b4: { keyword: /^\s*else(?![\w.])/, indentation: indentationOfElse },
  knl: { keyword: /^\s*(end|then)\b/, indentation: indentationInKnl },
};
