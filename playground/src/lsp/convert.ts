// Between the protocol's types and Monaco's.
import type * as lsp from "vscode-languageserver-protocol";
import * as monaco from "../editor/monaco.ts";

export const toPosition = ({ lineNumber, column }: monaco.IPosition): lsp.Position => ({
  line: lineNumber - 1,
  character: column - 1,
});

export const toRange = (range: monaco.IRange): lsp.Range => ({
  start: toPosition(monaco.Range.getStartPosition(range)),
  end: toPosition(monaco.Range.getEndPosition(range)),
});

export const position = ({ line, character }: lsp.Position) => new monaco.Position(line + 1, character + 1);
export const range = ({ start, end }: lsp.Range) =>
  monaco.Range.fromPositions(position(start), position(end));
export const location = (found: lsp.Location) => ({
  uri: monaco.Uri.parse(found.uri),
  range: range(found.range),
});
export const textEdit = (edit: lsp.TextEdit) => ({ range: range(edit.range), text: edit.newText });
export const documentation = (text?: string | lsp.MarkupContent) =>
  typeof text === "object" ? { value: text.value } : text;
export const command = ({ command: id, title, arguments: given }: lsp.Command) => ({
  id,
  title,
  arguments: given,
});

/** The models' versions as a request is sent. Monaco refuses an edit to a model that has changed since. */
export const versions = () =>
  new Map(monaco.editor.getModels().map((model) => [model.uri.toString(), model.getVersionId()]));

export function workspaceEdit({ changes = {} }: lsp.WorkspaceEdit, asked: Map<string, number>) {
  return {
    edits: Object.entries(changes).flatMap(([uri, edits]) => {
      const resource = monaco.Uri.parse(uri);
      return edits.map((edit) => ({
        resource,
        versionId: asked.get(resource.toString()),
        textEdit: textEdit(edit),
      }));
    }),
  };
}

export function marker(found: lsp.Diagnostic): monaco.editor.IMarkerData {
  const { Error, Warning, Info, Hint } = monaco.MarkerSeverity;
  const corners = (span: lsp.Range) => Object.assign({}, range(span)) as monaco.IRange;
  return {
    ...corners(found.range),
    severity: [Error, Warning, Info, Hint][(found.severity ?? 1) - 1] ?? Error,
    message: typeof found.message === "string" ? found.message : found.message.value,
    code: found.code?.toString(),
    tags: found.tags?.length ? [monaco.MarkerTag.Unnecessary] : [],
    relatedInformation: found.relatedInformation?.map(({ location: where, message }) => ({
      ...corners(where.range),
      resource: monaco.Uri.parse(where.uri),
      message,
    })),
  };
}

/** The protocol's order. Monaco numbers the same names differently. */
const COMPLETION_KINDS = (
  "Text Method Function Constructor Field Variable Class Interface Module Property Unit Value Enum Keyword " +
  "Snippet Color File Reference Folder EnumMember Constant Struct Event Operator TypeParameter"
).split(" ") as (keyof typeof monaco.languages.CompletionItemKind)[];

export function completion(item: lsp.CompletionItem): monaco.languages.CompletionItem {
  const edit = item.textEdit as lsp.TextEdit;
  const { InsertAsSnippet, None } = monaco.languages.CompletionItemInsertTextRule;
  return {
    label: item.label,
    kind: monaco.languages.CompletionItemKind[COMPLETION_KINDS[(item.kind ?? 1) - 1] ?? "Text"],
    detail: item.detail,
    documentation: documentation(item.documentation),
    sortText: item.sortText,
    filterText: item.filterText,
    range: range(edit.range),
    insertText: edit.newText,
    insertTextRules: item.insertTextFormat === 2 ? InsertAsSnippet : None,
  };
}

export const symbol = (found: lsp.DocumentSymbol): monaco.languages.DocumentSymbol => ({
  name: found.name,
  detail: found.detail ?? "",
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- the same order, from 0
  kind: found.kind - 1,
  tags: [],
  range: range(found.range),
  selectionRange: range(found.selectionRange),
  children: found.children?.map(symbol),
});
