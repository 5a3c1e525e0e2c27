// The languages as the VS Code extension declares them, each with its examples.
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { Language } from "../src/languages.ts";

interface Contributions {
  languages: { id: string; aliases: [string]; extensions: string[]; configuration: string }[];
  grammars: { language: string; path: string }[];
  configuration: { properties: Record<string, { enum?: string[] }> };
  configurationDefaults: Record<string, object>;
}

const root = join(import.meta.dirname, "../..");
const read = (...path: string[]) => readFileSync(join(root, ...path), "utf8");
const json = (path: string): unknown => JSON.parse(read("vscode-extension", path));

function examples(id: string, extension: string | undefined): Language["examples"] {
  const names = readdirSync(join(root, "examples", id)).sort();
  const files = names.map((name) => ({ name, text: read("examples", id, name) }));
  const isGreeting = (name: string) => Number(name.startsWith("hello."));
  return files
    .filter(({ name }) => extname(name) === extension)
    .sort((a, b) => isGreeting(b.name) - isGreeting(a.name))
    .map((main) => ({
      summary: /\p{L}.*?(?=\.(\s|$)|$)/mu.exec(main.text)?.[0] ?? "",
      files: [main, ...files.filter(({ name }) => extname(name) !== extension && main.text.includes(name))],
    }));
}

export function catalog(): Language[] {
  const { contributes } = json("package.json") as { contributes: Contributions };
  return contributes.languages.map(({ id, aliases, extensions, configuration }) => ({
    id,
    title: aliases[0],
    extensions,
    dialects: contributes.configuration.properties[`pentaglot.dialects.${id}`]?.enum?.slice(1) ?? [],
    grammar: json(
      contributes.grammars.find(({ language }) => language === id)?.path ?? "",
    ) as Language["grammar"],
    configuration: json(configuration) as Language["configuration"],
    options: Object.fromEntries(
      Object.entries(contributes.configurationDefaults)
        .filter(([languages]) => languages.includes(`[${id}]`))
        .flatMap(([, settings]) => Object.entries(settings as Record<string, unknown>))
        .filter(([key]) => key.startsWith("editor."))
        .map(([key, value]) => [key.slice("editor.".length), value]),
    ),
    examples: examples(id, extensions[0]),
  }));
}
