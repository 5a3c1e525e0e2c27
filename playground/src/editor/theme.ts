import { preference } from "../work/preferences.ts";
import * as monaco from "./monaco.ts";

/** A light and a dark colour, then the TextMate scopes and semantic token types that have them. */
const TOKENS = [
  ["1d2129", "dfe3ea", "", "variable", "parameter", "property"],
  ["667080", "8591a3", "comment"],
  ["8a2fc4", "c9a2ff", "keyword", "storage", "macro"],
  ["4d5766", "a9b3c3", "keyword.operator", "operator", "punctuation"],
  ["17753a", "86d99c", "string"],
  [
    "b04a00",
    "f5b075",
    "constant",
    "number",
    "variable.readonly",
    "variable.other.constant",
    "support.constant",
  ],
  ["1c5bd0", "7dbdff", "function", "entity.name.function", "support.function", "variable.language"],
  ["08727f", "66d4d4", "type", "struct", "storage.type", "entity.name.type", "support"],
  ["b8256b", "ff94bd", "label"],
  ["c42b2b", "ff8585", "invalid"],
] as const;

const COLORS = {
  "editor.background": ["#ffffff", "#16181d"],
  "editor.foreground": ["#1d2129", "#dfe3ea"],
  "editor.lineHighlightBackground": ["#1d212909", "#ffffff09"],
  "editor.lineHighlightBorder": ["#00000000", "#00000000"],
  "editorCodeLens.foreground": ["#5d6675", "#98a1b0"],
  "editorInlayHint.background": ["#f0f2f5", "#22262e"],
  "editorInlayHint.foreground": ["#5d6675", "#98a1b0"],
  "editorLineNumber.activeForeground": ["#1d2129", "#dfe3ea"],
  "editorLineNumber.foreground": ["#858d9b", "#6b7484"],
  "editorOverviewRuler.border": ["#00000000", "#00000000"],
  "editorWidget.background": ["#f5f6f8", "#1d2027"],
} as const;

/** Follows the system until the button chooses the other theme. */
export function installTheme(button: HTMLElement): void {
  for (const [name, base, index] of [
    ["light", "vs", 0],
    ["dark", "vs-dark", 1],
  ] as const) {
    monaco.editor.defineTheme(name, {
      base,
      inherit: false,
      rules: TOKENS.flatMap((row) => row.slice(2).map((token) => ({ token, foreground: row[index] }))),
      colors: Object.fromEntries(Object.entries(COLORS).map(([key, pair]) => [key, pair[index]])),
    });
  }
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  const chosen = preference("theme");
  const isDark = () => (chosen.get() ? chosen.get() === "dark" : systemIsDark.matches);
  const apply = () => {
    const theme = isDark() ? "dark" : "light";
    Object.assign(document.documentElement.dataset, { theme, pgTheme: theme });
    button.ariaPressed = String(isDark());
    monaco.editor.setTheme(theme);
  };
  button.onclick = () => {
    const other = isDark() ? "light" : "dark";
    chosen.set(isDark() === systemIsDark.matches ? other : "");
    apply();
  };
  systemIsDark.addEventListener("change", apply);
  apply();
}
