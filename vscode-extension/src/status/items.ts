/** The language status items: the server's state, and the active file's dialect. */
import * as vscode from "vscode";
import type { LanguageServer } from "../lsp/languageServer";
import { DOCUMENT_SELECTOR, isProgram } from "../programs";

const LOG_LINK = "[Show Log](command:pentaglot.showLog)";
const TYPING_PAUSE_MS = 300;

export function registerStatus(server: LanguageServer): vscode.Disposable {
  return vscode.Disposable.from(registerServerItem(server), registerDialectItem(server));
}

function registerServerItem(server: LanguageServer): vscode.Disposable {
  const item = vscode.languages.createLanguageStatusItem("pentaglot.server", DOCUMENT_SELECTOR);
  item.name = "Pentaglot Server";
  item.command = { command: "pentaglot.restartServer", title: "Restart" };
  const show = () => {
    const { state, reason = server.pyodide?.reason } = server.status;
    item.text = `Pentaglot${server.pyodide ? " on Pyodide" : ""}: ${state}`;
    item.detail = reason ? `${plain(reason)} ${LOG_LINK}` : LOG_LINK;
    item.busy = state === "starting";
    item.severity = vscode.LanguageStatusSeverity[state === "failed" ? "Error" : "Information"];
  };
  show();
  return vscode.Disposable.from(item, server.onDidChangeStatus(show));
}

function registerDialectItem(server: LanguageServer): vscode.Disposable {
  const item = vscode.languages.createLanguageStatusItem("pentaglot.dialect", []);
  item.name = "Pentaglot Dialect";
  item.command = { command: "pentaglot.changeDialect", title: "Change" };
  let timer: NodeJS.Timeout | undefined;
  let latest = 0;

  const show = async () => {
    const request = ++latest;
    const document = vscode.window.activeTextEditor?.document;
    const found =
      document && isProgram(document) ? await server.dialect(document.uri).catch(() => null) : null;
    if (request !== latest) return;
    item.selector = found?.dialect
      ? DOCUMENT_SELECTOR.filter((each) => each.language === found.language)
      : [];
    if (!found?.dialect) return;
    item.text = `Dialect: ${found.dialect}`;
    item.detail = plain(found.reason);
  };
  // The pause also lets the server hear of the change first.
  const showSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => void show(), TYPING_PAUSE_MS);
  };
  const showSoonFor = (document: vscode.TextDocument) => {
    if (document === vscode.window.activeTextEditor?.document) showSoon();
  };
  const settingsFiles = vscode.workspace.createFileSystemWatcher("**/pentaglot.toml");
  return vscode.Disposable.from(
    item,
    settingsFiles,
    { dispose: () => clearTimeout(timer) },
    server.onDidChangeStatus(showSoon),
    vscode.window.onDidChangeActiveTextEditor(() => void show()),
    vscode.workspace.onDidOpenTextDocument(showSoonFor), // A change of language opens it again.
    vscode.workspace.onDidChangeTextDocument(({ document }) => showSoonFor(document)),
    vscode.workspace.onDidChangeConfiguration(showSoon),
    vscode.workspace.onDidSaveTextDocument(showSoon),
    settingsFiles.onDidCreate(showSoon),
    settingsFiles.onDidChange(showSoon),
    settingsFiles.onDidDelete(showSoon),
  );
}

/** An item renders links and icons, and a reason may quote a path or a program. */
function plain(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u200b(").replaceAll("`", "");
}
