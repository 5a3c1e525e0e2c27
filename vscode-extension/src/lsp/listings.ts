/** The Show Listing command and its virtual documents. */
import * as path from "node:path";
import * as vscode from "vscode";
import type { LanguageServer } from "./languageServer";
import { isProgram } from "../programs";

const SCHEME = "pentaglot-listing";

/** Read-only documents that hold a program's listing and follow its edits. */
export class Listings implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: LanguageServer) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      // Every listing, since the edited file may be one that a listed program includes.
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (isProgram(document) && contentChanges.length > 0) this.refresh();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("pentaglot.dialects")) this.refresh();
      }),
    );
  }

  async show(program: vscode.TextDocument): Promise<void> {
    const name = `${path.posix.basename(program.uri.path)} (listing)`;
    const uri = vscode.Uri.from({ scheme: SCHEME, path: name, query: program.uri.toString() });
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
    await vscode.window.showTextDocument(uri, beside);
  }

  refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === SCHEME) this.changed.fire(uri);
    }
  }

  async provideTextDocumentContent(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    try {
      return await this.server.listing(vscode.Uri.parse(uri.query), token);
    } catch (error) {
      return `There is no listing. ${(error as Error).message}`;
    }
  }
}
