// What needs no server: the extension's grammars, language configuration and dedenting.
import { languages } from "pentaglot:catalog";
import { createShikiPrimitive, type Grammar } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";
import { BLOCK_RULES, type BlockRules } from "../../../vscode-extension/src/indent/blocks.ts";
import { Dedenter } from "../../../vscode-extension/src/indent/dedenter.ts";
import * as monaco from "./monaco.ts";

const LONGEST_COLOURED_LINE = 5000;
const MILLISECONDS_A_LINE = 200;
const PRINTABLE_ASCII = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));

export function registerLanguages(): void {
  const grammars = createShikiPrimitive({
    langs: languages.map(({ id, grammar }) => ({ ...grammar, name: id })),
    themes: [],
    engine: createJavaScriptRegexEngine(),
  });
  for (const { id, extensions, configuration } of languages) {
    monaco.languages.register({ id, extensions });
    monaco.languages.setTokensProvider(id, tokenizer(grammars.getLanguage(id)));
    monaco.languages.setLanguageConfiguration(id, revived(configuration));
    if (BLOCK_RULES[id]) registerDedenting(id, BLOCK_RULES[id]);
  }
}

class State implements monaco.languages.IState {
  constructor(readonly rules: Parameters<Grammar["tokenizeLine"]>[1]) {}

  clone(): this {
    return this;
  }

  equals({ rules }: State): boolean {
    return rules && this.rules ? rules.equals(this.rules) : rules === this.rules;
  }
}

function tokenizer(grammar: Grammar): monaco.languages.TokensProvider {
  return {
    getInitialState: () => new State(null),
    tokenize(line, state: State) {
      if (line.length > LONGEST_COLOURED_LINE) return { endState: state, tokens: [] };
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state.rules, MILLISECONDS_A_LINE);
      return {
        endState: new State(ruleStack),
        tokens: tokens.map(({ startIndex, scopes }) => ({ startIndex, scopes: scopes.at(-1) ?? "" })),
      };
    },
  };
}

/** A language-configuration.json has strings where Monaco wants patterns and numbers. */
function revived(configuration: object): monaco.languages.LanguageConfiguration {
  const { Indent, IndentOutdent, None, Outdent } = monaco.languages.IndentAction;
  const actions: Record<string, number> = {
    indent: Indent,
    indentOutdent: IndentOutdent,
    none: None,
    outdent: Outdent,
  };
  return JSON.parse(JSON.stringify(configuration), (key, value: unknown) => {
    if (/Pattern$|^(before|after|previousLine)Text$/.test(key)) return new RegExp(value as string);
    if (key === "surroundingPairs") return (value as string[][]).map(([open, close]) => ({ open, close }));
    if (key === "action")
      return { ...(value as object), indentAction: actions[(value as { indent: string }).indent] };
    return value;
  }) as monaco.languages.LanguageConfiguration;
}

function registerDedenting(language: string, rules: BlockRules): void {
  monaco.editor.onDidCreateModel((model) => {
    if (model.getLanguageId() !== language) return;
    const dedenter = new Dedenter(rules);
    const document = {
      get lineCount() {
        return model.getLineCount();
      },
      lineAt: (line: number) => ({ text: model.getLineContent(line + 1) }),
    };
    model.onDidChangeContent(() => dedenter.documentChanged(document));
    dedenters.set(model, ({ lineNumber, column }, key) =>
      dedenter
        .onType(document, { line: lineNumber - 1, character: column - 1 }, key)
        .map(({ line, from, to }) => ({
          range: new monaco.Range(line + 1, 1, line + 1, from.length + 1),
          text: to,
        })),
    );
  });
  monaco.languages.registerOnTypeFormattingEditProvider(language, {
    autoFormatTriggerCharacters: ["\n", ...PRINTABLE_ASCII],
    provideOnTypeFormattingEdits: (model, position, key) => dedenters.get(model)?.(position, key),
  });
}

const dedenters = new WeakMap<
  monaco.editor.ITextModel,
  (at: monaco.Position, key: string) => monaco.languages.TextEdit[]
>();
