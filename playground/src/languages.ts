import type { LanguageRegistration } from "shiki/core";

export interface Language {
  id: string;
  title: string;
  /** A program's extension, then those of headers. */
  extensions: string[];
  dialects: string[];
  grammar: LanguageRegistration;
  /** The extension's language-configuration.json. */
  configuration: Record<string, unknown>;
  /** The extension's `editor.*` defaults, without that prefix. */
  options: { formatOnType?: boolean; detectIndentation?: boolean };
  examples: { summary: string; files: { name: string; text: string }[] }[];
}
