/** Decides when a line that is being typed moves out to its block. Knows nothing of VS Code. */
import { type BlockRules, indentOf } from "./blocks";

export interface Document {
  readonly lineCount: number;
  lineAt(line: number): { text: string };
}

export interface Reindent {
  line: number;
  from: string;
  to: string;
}

interface Move extends Reindent {
  document: Document;
  keyword: string;
  /** VS Code drops an answer if the next key comes first, so a move is pending until the text shows it. */
  state: "pending" | "applied" | "overridden";
}

/** A state machine for the last move: it is repeated until applied, and undone if the keyword grows into a name. */
export class Dedenter {
  private move: Move | undefined;

  constructor(private readonly blocks: BlockRules) {}

  /** Must see every edit: only so does a dropped move differ from one that the user has taken back. */
  documentChanged(document: Document): void {
    const { move } = this;
    if (move?.document !== document) return;
    const text = move.line < document.lineCount ? document.lineAt(move.line).text : "";
    const indent = indentOf(text);
    if (!text.startsWith(move.keyword, indent.length)) this.move = undefined;
    else if (move.state === "pending" && indent === move.to) move.state = "applied";
    else if (indent !== (move.state === "pending" ? move.from : move.to)) move.state = "overridden";
    if (move.state !== "applied" && !this.blocks.keyword.test(text)) this.move = undefined;
  }

  /** The edits after a key, which has left the cursor at this position. */
  onType(document: Document, cursor: { line: number; character: number }, key: string): Reindent[] {
    const isEnter = key === "\n";
    const line = cursor.line - Number(isEnter);
    const from = indentOf(document.lineAt(line).text);
    const to = this.indentation(document, line, isEnter ? 0 : cursor.character);
    if (to === undefined || to === from) return [];
    if (!isEnter) return [{ line, from, to }];
    const next = indentOf(document.lineAt(cursor.line).text);
    return [
      { line, from, to },
      { line: cursor.line, from: next, to: to + next.slice(from.length) },
    ];
  }

  private indentation(document: Document, line: number, column: number): string | undefined {
    const { text } = document.lineAt(line);
    const start = this.blocks.keyword.exec(text)?.[0];
    const { move } = this;
    if (move?.document === document && move.line === line) {
      if (start === undefined) return move.from;
      return move.state === "pending" ? move.to : undefined;
    }
    if (start === undefined || column > start.length + 1) return undefined;

    const above = Array.from({ length: line }, (_, number) => document.lineAt(number).text);
    const from = indentOf(text);
    const to = this.blocks.indentation(above, text);
    if (to !== undefined && to !== from) {
      this.move = { document, line, from, to, keyword: start.trimStart(), state: "pending" };
    }
    return to;
  }
}
