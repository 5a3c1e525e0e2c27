import { languages } from "pentaglot:catalog";
import type { Language } from "../languages.ts";

export interface File {
  name: string;
  text: string;
}

/** What a link holds, and what is saved. */
export interface Program {
  files: File[];
  dialect?: string | undefined;
  /** Saved, but not part of a link. */
  breakpoints?: SavedBreakpoint[];
}

export interface SavedBreakpoint {
  file: string;
  line: number;
  condition?: string;
}

/** A mistake that the user can be told of in these words. */
export class Refusal extends Error {}

export const MOST_BYTES = 1 << 20;
export const MOST_FILES = 50;

export const languageOf = (name: string): Language | undefined =>
  languages.find(({ extensions }) => extensions.some((extension) => name.endsWith(extension)));

export const isProgram = (name: string) =>
  languages.some(({ extensions: [own] }) => own && name.endsWith(own));

/** Why a file cannot have this name, if it cannot. */
export function nameProblem(name: string, taken: string[]): string | undefined {
  if (!/^[^.\s][^]*\S$/.test(name) || /[\p{Cc}\p{Cs}/\\:*?"<>|]/u.test(name) || name.length > 80) {
    return 'A name has 2 to 80 characters, does not start with a dot, and has none of / \\ : * ? " < > |';
  }
  return taken.includes(name) ? `There is already a file named ${name}.` : undefined;
}

/** Whether data from a link or from storage has a program's shape. */
export function areFiles(files: unknown): files is File[] {
  if (!Array.isArray(files) || files.length > MOST_FILES) return false;
  const names: string[] = [];
  for (const file of files as (Partial<File> | null)[]) {
    if (typeof file?.name !== "string" || typeof file.text !== "string") return false;
    if (nameProblem(file.name, names)) return false;
    names.push(file.name);
  }
  return names.some((name) => languageOf(name));
}
