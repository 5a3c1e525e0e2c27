// Monaco's providers, each a request to the server. Monaco's own client lower-cases URIs, and draws no lens.
import { languages as catalog } from "pentaglot:catalog";
import type * as lsp from "vscode-languageserver-protocol";
import * as monaco from "../editor/monaco.ts";
import { notify } from "../page/messages.ts";
import { languageOf } from "../work/program.ts";
import type { Workspace } from "../work/workspace.ts";
import type { Client } from "./client.ts";
import * as convert from "./convert.ts";

type Model = monaco.editor.ITextModel;

const { languages } = monaco;
const selector = catalog.map(({ id }) => id);
const dispose = () => undefined;
const at = (position: monaco.IPosition) => ({ position: convert.toPosition(position) });
const about = (model: Model, params: object) => ({ textDocument: { uri: model.uri.toString() }, ...params });

export function registerFeatures(
  client: Client,
  editor: monaco.editor.ICodeEditor,
  workspace: Workspace,
): void {
  let isRegistered = false;
  client.on("started", (capabilities) => {
    if (isRegistered) return;
    isRegistered = true;
    registerInformation(client, capabilities, editor);
    registerEditing(client, capabilities);
    registerNavigation(client);
  });

  const go = (uri: monaco.Uri, place?: monaco.IRange | monaco.IPosition) => {
    const model = monaco.editor.getModel(uri);
    if (!model) return false;
    workspace.show(model);
    if (place) {
      const start = "column" in place ? place : monaco.Range.getStartPosition(place);
      editor.setPosition(start);
      editor.revealPositionInCenter(start);
    }
    editor.focus();
    return true;
  };
  monaco.editor.registerEditorOpener({ openCodeEditor: (_, uri, place) => go(uri, place) });
  monaco.editor.registerLinkOpener({ open: (uri) => uri.scheme === "file" && go(uri) });
  monaco.editor.registerCommand("pentaglot.showReferences", (_, _uri, position: lsp.Position) => {
    editor.setPosition(convert.position(position));
    editor.focus();
    editor.trigger("lens", "editor.action.referenceSearch.trigger", null);
  });
}

/** A request that fails, as when it is cancelled, has no answer. */
const asker =
  (client: Client) =>
  <Result>(method: string, model: Model, token: monaco.CancellationToken, params: object = {}) =>
    client.request<Result | null>(`textDocument/${method}`, about(model, params), token).catch(() => null);

function registerInformation(
  client: Client,
  capabilities: lsp.ServerCapabilities,
  editor: monaco.editor.ICodeEditor,
): void {
  const ask = asker(client);
  const refreshes = (feature: "codeLens" | "inlayHint" | "semanticTokens") => {
    const emitter = new monaco.Emitter<never>();
    const fire = () => emitter.fire(undefined as never);
    client.on(`workspace/${feature}/refresh`, fire);
    client.on("started", fire);
    // Monaco drops a request for lenses that is still due when the editor loses the focus.
    if (feature === "codeLens") editor.onDidBlurEditorText(() => setTimeout(fire));
    return emitter.event;
  };
  languages.registerHoverProvider(selector, {
    async provideHover(model, position, token) {
      const found = await ask<lsp.Hover>("hover", model, token, at(position));
      return (
        found && {
          contents: [{ value: (found.contents as lsp.MarkupContent).value }],
          range: found.range && convert.range(found.range),
        }
      );
    },
  });
  languages.registerInlayHintsProvider(selector, {
    onDidChangeInlayHints: refreshes("inlayHint"),
    async provideInlayHints(model, range, token) {
      const found = await ask<lsp.InlayHint[]>("inlayHint", model, token, { range: convert.toRange(range) });
      const hints = (found ?? []).map(({ label, position, paddingLeft, paddingRight, tooltip }) => ({
        label: typeof label === "string" ? label : label.map(({ value }) => value).join(""),
        position: convert.position(position),
        tooltip: convert.documentation(tooltip),
        paddingLeft,
        paddingRight,
      }));
      return { hints, dispose };
    },
  });
  languages.registerCodeLensProvider(selector, {
    onDidChange: refreshes("codeLens"),
    async provideCodeLenses(model, token) {
      const found = (await ask<lsp.CodeLens[]>("codeLens", model, token)) ?? [];
      return {
        lenses: found.map(({ range, command }) => ({
          range: convert.range(range),
          command: command && convert.command(command),
        })),
        dispose,
      };
    },
  });
  languages.registerDocumentSemanticTokensProvider(selector, {
    onDidChange: refreshes("semanticTokens"),
    getLegend: () => capabilities.semanticTokensProvider?.legend ?? { tokenTypes: [], tokenModifiers: [] },
    async provideDocumentSemanticTokens(model, _, token) {
      const found = await ask<lsp.SemanticTokens>("semanticTokens/full", model, token);
      return found && { data: Uint32Array.from(found.data) };
    },
    releaseDocumentSemanticTokens: dispose,
  });
  languages.registerSignatureHelpProvider(selector, {
    signatureHelpTriggerCharacters: capabilities.signatureHelpProvider?.triggerCharacters,
    async provideSignatureHelp(model, position, token) {
      const found = await ask<lsp.SignatureHelp>("signatureHelp", model, token, at(position));
      if (!found) return null;
      const signatures = found.signatures.map(({ label, documentation, parameters = [] }) => ({
        label,
        documentation: convert.documentation(documentation),
        parameters: parameters.map((parameter) => ({ label: parameter.label })),
      }));
      return {
        value: { signatures, activeSignature: 0, activeParameter: found.activeParameter ?? 0 },
        dispose,
      };
    },
  });
}

function registerEditing(client: Client, capabilities: lsp.ServerCapabilities): void {
  const ask = asker(client);
  languages.registerCompletionItemProvider(selector, {
    triggerCharacters: capabilities.completionProvider?.triggerCharacters,
    async provideCompletionItems(model, position, { triggerKind, triggerCharacter }, token) {
      const context = { triggerKind: triggerKind + 1, triggerCharacter };
      const found = await ask<lsp.CompletionList>("completion", model, token, { ...at(position), context });
      return found && { incomplete: found.isIncomplete, suggestions: found.items.map(convert.completion) };
    },
  });
  languages.registerCodeActionProvider(selector, {
    async provideCodeActions(model, range, { only, trigger }, token) {
      const asked = convert.versions();
      const context = { diagnostics: [], only: only ? [only] : undefined, triggerKind: trigger };
      const found = await ask<lsp.CodeAction[]>("codeAction", model, token, {
        range: convert.toRange(range),
        context,
      });
      const actions = (found ?? []).map(({ title, kind, isPreferred, diagnostics, edit, command }) => ({
        title,
        kind,
        isPreferred,
        diagnostics: diagnostics?.map(convert.marker),
        edit: edit && convert.workspaceEdit(edit, asked),
        command: command && convert.command(command),
      }));
      return { actions, dispose };
    },
  });
  languages.registerDocumentFormattingEditProvider(selector, {
    provideDocumentFormattingEdits: async (model, { tabSize, insertSpaces }, token) =>
      (await ask<lsp.TextEdit[]>("formatting", model, token, { options: { tabSize, insertSpaces } }))?.map(
        convert.textEdit,
      ),
  });
  languages.registerRenameProvider(selector, {
    async resolveRenameLocation(model, position, token) {
      const found = await client.request<lsp.Range | { range: lsp.Range; placeholder: string } | null>(
        "textDocument/prepareRename",
        about(model, at(position)),
        token,
      );
      if (!found) throw new Error("There is no name here to rename.");
      const range = convert.range("range" in found ? found.range : found);
      return { range, text: "range" in found ? found.placeholder : model.getValueInRange(range) };
    },
    async provideRenameEdits(model, position, newName, token) {
      const asked = convert.versions();
      try {
        const params = about(model, { ...at(position), newName });
        return convert.workspaceEdit(
          (await client.request<object | null>("textDocument/rename", params, token)) ?? {},
          asked,
        );
      } catch (error) {
        // Monaco would show a `rejectReason` only in the console.
        if (!token.isCancellationRequested) notify((error as Error).message);
        return { edits: [] };
      }
    },
  });
}

function registerNavigation(client: Client): void {
  const ask = asker(client);
  /** Monaco can show a place only in a model, so a library page gets one first. */
  async function places(found: lsp.Location | lsp.Location[] | null) {
    const locations = [found ?? []].flat().map(convert.location);
    for (const { uri } of locations) {
      if (uri.scheme === "file" || monaco.editor.getModel(uri)) continue;
      const page = await client.request<{ text: string } | null>("pentaglot/content", {
        uri: uri.toString(),
      });
      if (page && !monaco.editor.getModel(uri))
        monaco.editor.createModel(page.text, languageOf(uri.path)?.id, uri);
    }
    return locations;
  }
  languages.registerDefinitionProvider(selector, {
    provideDefinition: async (model, position, token) =>
      places(await ask("definition", model, token, at(position))),
  });
  languages.registerReferenceProvider(selector, {
    provideReferences: async (model, position, context, token) =>
      places(await ask("references", model, token, { ...at(position), context })),
  });
  languages.registerDocumentHighlightProvider(selector, {
    provideDocumentHighlights: async (model, position, token) =>
      (await ask<lsp.DocumentHighlight[]>("documentHighlight", model, token, at(position)))?.map(
        ({ range, kind = 1 }) => ({ range: convert.range(range), kind: kind - 1 }),
      ) ?? [],
  });
  languages.registerDocumentSymbolProvider(selector, {
    provideDocumentSymbols: async (model, token) =>
      (await ask<lsp.DocumentSymbol[]>("documentSymbol", model, token))?.map(convert.symbol),
  });
  languages.registerFoldingRangeProvider(selector, {
    provideFoldingRanges: async (model, _, token) =>
      (await ask<lsp.FoldingRange[]>("foldingRange", model, token))?.map(({ startLine, endLine }) => ({
        start: startLine + 1,
        end: endLine + 1,
      })),
  });
  languages.registerLinkProvider(selector, {
    async provideLinks(model, token) {
      const found = (await ask<lsp.DocumentLink[]>("documentLink", model, token)) ?? [];
      return { links: found.map(({ range, target }) => ({ range: convert.range(range), url: target })) };
    },
  });
}
