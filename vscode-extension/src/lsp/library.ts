/** The read-only pages on which go to definition lands for a name of a language's library. */
import * as vscode from "vscode";
import type { LanguageServer } from "./languageServer";

/** The client's selector leaves this scheme out, so such a page has no diagnostics and no lenses. */
const SCHEME = "pentaglot";

export function registerLibrary(server: LanguageServer): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri, token) => server.content(uri, token),
  });
}
