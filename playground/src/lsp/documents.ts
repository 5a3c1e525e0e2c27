import { languages } from "pentaglot:catalog";
import * as monaco from "../editor/monaco.ts";
import { languageOf } from "../work/program.ts";
import type { Workspace } from "../work/workspace.ts";
import type { Client } from "./client.ts";
import * as convert from "./convert.ts";

type Model = monaco.editor.ITextModel;

const OWNER = "pentaglot";
const [CREATED, CHANGED, DELETED] = [1, 2, 3];

/** Keeps the server's documents, disk and settings the same as the page's, and shows its diagnostics. */
export class Documents {
  private liveValues = false;
  private configured = "";

  constructor(
    private readonly client: Client,
    private readonly workspace: Workspace,
  ) {
    monaco.editor.onDidCreateModel((model) => this.track(model));
    client.on("started", () => {
      this.configured = "";
      this.configure();
      client.write(workspace.texts());
      for (const model of monaco.editor.getModels()) this.open(model);
    });
    client.on("crashed", () => monaco.editor.removeAllMarkers(OWNER));
    client.on("textDocument/publishDiagnostics", ({ uri, version, diagnostics }) => {
      const model = monaco.editor.getModel(monaco.Uri.parse(uri));
      if (!model || (version ?? Infinity) < model.getVersionId()) return;
      monaco.editor.setModelMarkers(model, OWNER, diagnostics.map(convert.marker));
    });
    workspace.onChange((change) => {
      if (change !== "active") client.revive();
      if (change !== "text") this.configure();
    });
  }

  showLiveValues(shown: boolean): void {
    this.liveValues = shown;
    this.configure();
  }

  /** Updates the includes that name a file, which is about to get another name. */
  async willRename(from: string, to: string): Promise<void> {
    if (this.client.status.kind !== "ready") return;
    const asked = convert.versions();
    const files = [{ oldUri: monaco.Uri.file(from).toString(), newUri: monaco.Uri.file(to).toString() }];
    const answer = await this.client
      .request<object | null>("workspace/willRenameFiles", { files })
      .catch(() => null);
    const { edits } = convert.workspaceEdit(answer ?? {}, asked);
    for (const model of monaco.editor.getModels()) {
      const own = edits.filter(
        (edit) => edit.resource.path === model.uri.path && edit.versionId === model.getVersionId(),
      );
      if (own.length)
        model.pushEditOperations(
          null,
          own.map(({ textEdit }) => textEdit),
          () => null,
        );
    }
  }

  private configure(): void {
    const { language, dialect = "auto" } = this.workspace;
    const hasDialects = languages.some(({ id, dialects }) => id === language && dialects.length);
    const pentaglot = {
      dialects: hasDialects ? { [language]: dialect } : {},
      liveValues: this.liveValues,
      workspaceDiagnostics: false,
    };
    // Each change of settings has every document checked again.
    if (this.configured === JSON.stringify(pentaglot)) return;
    this.configured = JSON.stringify(pentaglot);
    this.client.notify("workspace/didChangeConfiguration", { settings: { pentaglot } });
  }

  private track(model: Model): void {
    const uri = model.uri.toString();
    const isSource = isDocument(model);
    this.store(model, CREATED);
    this.open(model);
    model.onDidChangeContent(({ changes, isEolChange, isFlush, versionId }) => {
      // Any other file, such as a trial's input, is read from the disk.
      if (!isSource) {
        this.store(model, CHANGED);
        return;
      }
      this.client.notify("textDocument/didChange", {
        textDocument: { uri, version: versionId },
        contentChanges:
          isEolChange || isFlush
            ? [{ text: model.getValue() }]
            : changes.map(({ range, text }) => ({ range: convert.toRange(range), text })),
      });
    });
    model.onWillDispose(() => {
      monaco.editor.setModelMarkers(model, OWNER, []);
      this.store(model, DELETED);
      if (isSource) this.client.notify("textDocument/didClose", { textDocument: { uri } });
    });
  }

  private open(model: Model): void {
    if (!isDocument(model)) return;
    this.client.notify("textDocument/didOpen", {
      textDocument: {
        uri: model.uri.toString(),
        languageId: model.getLanguageId(),
        version: model.getVersionId(),
        text: model.getValue(),
      },
    });
  }

  private store(model: Model, type: number): void {
    if (model.uri.scheme !== "file") return;
    this.client.write({ [model.uri.path]: type === DELETED ? null : model.getValue() });
    this.client.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: model.uri.toString(), type }] });
  }
}

const isDocument = ({ uri }: Model) => uri.scheme !== "inmemory" && languageOf(uri.path) !== undefined;
