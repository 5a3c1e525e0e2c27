/** The extension's entry point: it creates the parts and registers the commands. */
import * as vscode from "vscode";
import {
  debugToEnd,
  debugTrial,
  hasScreen,
  registerDebugging,
  startDebugging,
  type TrialMoment,
} from "./debug/launch";
import { registerDedenting } from "./indent/onType";
import { LanguageServer } from "./lsp/languageServer";
import { registerLibrary } from "./lsp/library";
import { Listings } from "./lsp/listings";
import { isProgram, resolveProgram, DOCUMENT_SELECTOR, revealLocation, type Target } from "./programs";
import { Pyodide } from "./pyodide/pyodide";
import { Runs } from "./debug/runs";
import { registerSessions } from "./debug/sessions";
import { RunTerminals } from "./run/terminals";
import { toggleSetting } from "./settings";
import { changeDialect } from "./status/changeDialect";
import { registerStatus } from "./status/items";
import { Toolchain } from "./toolchain/toolchain";
import { FlowGraphPanel } from "./views/flowGraph";
import { Margin } from "./views/margin";
import { RunViews } from "./views/runViews";
import { ScreenPanel } from "./views/screen";
import { registerExamples } from "./welcome/examples";
import { complete, registerWalkthrough } from "./welcome/walkthrough";

type Action = (program: vscode.TextDocument) => Promise<void> | void;

let activeServer: LanguageServer | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Pentaglot", { log: true });
  const toolchain = new Toolchain(context.extensionPath, log);
  const server = (activeServer = new LanguageServer(toolchain, log));
  const listings = new Listings(server);
  const terminals = new RunTerminals();
  const assets = vscode.Uri.joinPath(context.extensionUri, "dist");
  const screen = new ScreenPanel(assets, log);
  const runs = new Runs();
  const flowGraph = new FlowGraphPanel(server, runs, assets);
  const runViews = new RunViews(runs, assets);

  const run: Action = async (program) => {
    complete("run");
    const runtime = await toolchain.runtime();
    if (!runtime) return;
    if (runtime instanceof Pyodide || hasScreen(program.languageId))
      return startDebugging(program, { noDebug: true });
    const error = await server.firstCompileError(program.uri);
    await terminals.run(runtime, program, { preserveFocus: error !== undefined });
    if (error) await revealLocation(error.uri, error.range.start);
  };
  const explore: Action = (program) => {
    flowGraph.show(program);
    return debugToEnd(program);
  };
  const restart = async () => {
    await server.restart();
    listings.refresh();
  };
  const restartIfOutOfReach = async () => {
    if (server.status.state === "ready" && server.pyodide?.needsRestart) await restart();
  };

  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    log,
    terminals,
    listings.register(),
    screen.register(),
    runs.register(),
    flowGraph.register(),
    runViews.register(),
    new Margin(runs, log).register(),
    registerDebugging(toolchain),
    registerSessions(screen),
    registerDedenting(),
    registerLibrary(server),
    registerStatus(server),
    registerExamples(context),
    registerWalkthrough(),
    vscode.languages.registerEvaluatableExpressionProvider(DOCUMENT_SELECTOR, server),
    registerCommand("pentaglot.run", onProgram(ifTrusted(run))),
    registerCommand("pentaglot.debug", onProgram(ifTrusted(startDebugging))),
    registerCommand("pentaglot.debugTrial", (target: Target, moment: TrialMoment) =>
      onProgram(ifTrusted((program) => debugTrial(program, moment)))(target),
    ),
    registerCommand("pentaglot.toggleLiveValues", () => toggleSetting("liveValues")),
    registerCommand("pentaglot.toggleCounts", () => toggleSetting("counts")),
    registerCommand("pentaglot.explore", onProgram(ifTrusted(explore))),
    registerCommand("pentaglot.showFlowGraph", onProgram(flowGraph.show.bind(flowGraph))),
    registerCommand("pentaglot.showTimeline", () => runViews.show("timeline")),
    registerCommand("pentaglot.showHistory", async () =>
      runViews.showHistory(await expressionAtCursor(server)),
    ),
    registerCommand(
      "pentaglot.showVariableHistory",
      ({ variable }: { variable: { evaluateName?: string } }) => runViews.showHistory(variable.evaluateName),
    ),
    registerCommand("pentaglot.showListing", onProgram(listings.show.bind(listings))),
    registerCommand(
      "pentaglot.changeDialect",
      onProgram((program) => changeDialect(server, program)),
    ),
    registerCommand("pentaglot.showReferences", server.showReferences.bind(server)),
    registerCommand("pentaglot.showScreen", () => screen.show()),
    registerCommand("pentaglot.showLog", () => log.show()),
    registerCommand("pentaglot.restartServer", restart),
    server.onDidChangeStatus(restartIfOutOfReach),
    vscode.workspace.onDidOpenTextDocument((document) => isProgram(document) && restartIfOutOfReach()),
    vscode.workspace.onDidChangeWorkspaceFolders(restartIfOutOfReach),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (["pentaglot.python", "pentaglot.server"].some((name) => change.affectsConfiguration(name)))
        await restart();
    }),
  );
  void restart();
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
}

/** The selected text, or else the variable under the cursor. */
async function expressionAtCursor(server: LanguageServer): Promise<string | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isProgram(editor.document)) return undefined;
  const { document, selection } = editor;
  const found = await server.provideEvaluatableExpression(document, selection.start);
  return selection.isEmpty || found?.range.contains(selection)
    ? found?.expression
    : document.getText(selection);
}

function onProgram(action: Action): (target: Target) => Promise<void> {
  return async (target) => {
    const program = await resolveProgram(target);
    if (program) await action(program);
  };
}

function ifTrusted(action: Action): Action {
  return async (program) => {
    if (vscode.workspace.isTrusted) return action(program);
    const message = "Pentaglot runs programs only in a folder that you trust.";
    if (await vscode.window.showWarningMessage(message, "Manage Workspace Trust")) {
      await vscode.commands.executeCommand("workbench.trust.manage");
    }
  };
}
