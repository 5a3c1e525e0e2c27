// Saved work: one entry of localStorage for each program. It is a stored format, like a link.
import { attempt } from "./preferences.ts";
import { areFiles, type Program, type SavedBreakpoint } from "./program.ts";
import type { Workspace } from "./workspace.ts";

const VERSION = 1;
const PREFIX = "pentaglot.program.";
/** In sessionStorage: the key of this tab's program, or the program itself until it is edited. */
const OPEN = "pentaglot.open";

export interface Saved extends Program {
  key: string;
  time: number;
}

const stored = (key: string) => attempt(() => localStorage.getItem(key)) ?? undefined;
const keys = () => attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
const encode = (program: Program) => JSON.stringify({ version: VERSION, time: Date.now(), ...program });

/** An entry that is damaged, or of a newer version, gives undefined and is left as it is. */
function decode(text: string | undefined, key = ""): Saved | undefined {
  const entry = attempt(() => JSON.parse(text ?? "") as Record<string, unknown> | null);
  if (entry?.version !== VERSION || !areFiles(entry.files)) return undefined;
  const dialect = typeof entry.dialect === "string" ? entry.dialect : undefined;
  const breakpoints = Array.isArray(entry.breakpoints) ? entry.breakpoints.filter(isBreakpoint) : [];
  return { key, time: Number(entry.time) || 0, files: entry.files, dialect, breakpoints };
}

function isBreakpoint(data: unknown): data is SavedBreakpoint {
  const { file, line, condition = "" } = (data ?? {}) as Record<string, unknown>;
  return typeof file === "string" && Number.isInteger(line) && typeof condition === "string";
}

/** Newest first. */
export const savedPrograms = (): Saved[] =>
  keys()
    .flatMap((key) => decode(stored(key), key) ?? [])
    .sort((a, b) => b.time - a.time);

export const countUnreadable = () => keys().length - savedPrograms().length;

export type SaveState = "untouched" | "saved" | "failed";

/** Saves each edit at once. A program from a link or an example gets an entry of its own at its first edit. */
export class Saver {
  state: SaveState = "untouched";
  key = "";
  /** The entry as this tab last read or wrote it. */
  private seen: string | undefined;
  private isFollowing = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly onState: (state: SaveState) => void,
  ) {
    workspace.onChange((change) => {
      if (!this.isFollowing && change !== "active" && change !== "program") this.save();
    });
    // A breakpoint is no edit: an example or a link keeps it only in this tab.
    workspace.onBreakpoints(() => (this.key ? this.save() : this.enter(this.state)));
    addEventListener("storage", () => this.follow());
    addEventListener("pageshow", () => this.follow());
    addEventListener("beforeunload", (event) => {
      if (this.state === "failed") event.preventDefault();
    });
  }

  /** What this tab had open before a reload, else the latest work. */
  last(): Program | Saved | undefined {
    const open = attempt(() => sessionStorage.getItem(OPEN)) ?? "";
    return decode(stored(open), open) ?? decode(open) ?? savedPrograms()[0];
  }

  open(program: Program | Saved): void {
    this.key = "key" in program ? program.key : "";
    this.seen = stored(this.key);
    this.workspace.load(decode(this.seen) ?? program);
    this.enter(this.key ? "saved" : "untouched");
  }

  save(): void {
    // Another tab has written what this one has not seen: keep both.
    if (!this.key || (stored(this.key) ?? this.seen) !== this.seen) {
      this.key = PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
    }
    const entry = encode(this.workspace.program);
    attempt(() => localStorage.setItem(this.key, entry));
    this.seen = stored(this.key);
    this.enter(this.seen === entry ? "saved" : "failed");
  }

  delete(key: string): void {
    attempt(() => localStorage.removeItem(key));
    this.follow();
  }

  private follow(): void {
    const entry = stored(this.key);
    if (entry === this.seen || this.state !== "saved") return;
    if (entry === undefined) {
      this.key = "";
      this.enter("untouched");
      return;
    }
    const program = decode(entry);
    if (!program) return;
    this.seen = entry;
    this.isFollowing = true;
    this.workspace.update(program);
    this.isFollowing = false;
  }

  private enter(state: SaveState): void {
    attempt(() => sessionStorage.setItem(OPEN, this.key || encode(this.workspace.program)));
    this.state = state;
    this.onState(state);
  }
}
