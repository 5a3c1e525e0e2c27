/** Starting a debug session: its launch configuration, its adapter, and the unsaved text that requests carry. */
import * as path from "node:path";
import * as vscode from "vscode";
import {
  resolveProgram,
  defaultDialect,
  isProgram,
  languageOfFile,
  unsavedIncludes,
  unsavedText,
  workingDirectory,
} from "../programs";
import { WorkerAdapter } from "../pyodide/adapter";
import { Pyodide } from "../pyodide/pyodide";
import type { ServerWorker } from "../pyodide/worker";
import type { Toolchain } from "../toolchain/toolchain";

export const DEBUG_TYPE = "pentaglot";

interface LaunchConfiguration extends vscode.DebugConfiguration {
  /** A path, or the URI of a document. */
  program?: string;
  language?: string;
  cwd?: string;
  text?: string;
  terminal?: boolean;
  unsaved?: Record<string, string>;
  /** `stdin` in base64, where VS Code finds no `${variable}` to substitute. */
  encodedStdin?: string;
}

/** The launch arguments that repeat a trial run up to a moment. */
export interface TrialMoment {
  seed: number;
  stdin?: string;
  stopAtStep: number;
}

/** The language whose programs draw, and so run in a debug session with the screen panel. */
export function hasScreen(language: unknown): boolean {
  return language === "b4";
}

export async function startDebugging(document: vscode.TextDocument, { noDebug = false } = {}): Promise<void> {
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  await vscode.debug.startDebugging(folder, configurationFor(document), {
    noDebug,
    suppressSaveBeforeStart: true,
  });
}

export function debugTrial(document: vscode.TextDocument, moment: TrialMoment): Promise<void> {
  const { stdin, ...rest } = moment;
  const encodedStdin = stdin === undefined ? undefined : Buffer.from(stdin).toString("base64");
  return debugWithVariables(document, { ...rest, encodedStdin });
}

export function debugToEnd(document: vscode.TextDocument): Promise<void> {
  return debugWithVariables(document, { stopOnExit: true });
}

/** VS Code shows the variables on its own only at a breakpoint. */
async function debugWithVariables(document: vscode.TextDocument, launch: object): Promise<void> {
  await vscode.commands.executeCommand("workbench.view.debug");
  await vscode.debug.startDebugging(
    vscode.workspace.getWorkspaceFolder(document.uri),
    { ...configurationFor(document), ...launch },
    { suppressSaveBeforeStart: true },
  );
}

export function registerDebugging(toolchain: Toolchain): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfiguration: (_folder, launch: LaunchConfiguration) => withProgram(launch),
      resolveDebugConfigurationWithSubstitutedVariables: async (folder, launch: LaunchConfiguration) =>
        (await toolchain.runtime()) && withDefaults(launch, folder),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      async createDebugAdapterDescriptor({ configuration }) {
        const runtime = await toolchain.runtime();
        if (runtime instanceof Pyodide) {
          const { program = "", cwd = "" } = configuration as LaunchConfiguration;
          const worker = runtime.start(
            "dap",
            [program, cwd].filter((file) => path.isAbsolute(file)),
          );
          return inlineAdapter(worker);
        }
        const command = runtime?.command(["dap"]);
        const options = { cwd: toolchain.extensionPath };
        return command && new vscode.DebugAdapterExecutable(command.executable, command.args, options);
      },
    }),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({ onWillReceiveMessage: addUnsavedText }),
    }),
  );
}

function inlineAdapter(worker: ServerWorker): vscode.DebugAdapterInlineImplementation {
  const sent = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  const adapter = new WorkerAdapter(worker, (message) => sent.fire(message));
  const ends = { onDidSendMessage: sent.event, handleMessage: adapter.handleMessage.bind(adapter) };
  return new vscode.DebugAdapterInlineImplementation(Object.assign(vscode.Disposable.from(adapter), ends));
}

/** The program is given by URI: in a path, VS Code would substitute anything that looks like `${variable}`. */
function configurationFor(document: vscode.TextDocument): LaunchConfiguration {
  const name = path.basename(document.fileName).replaceAll("${", "{");
  return { type: DEBUG_TYPE, request: "launch", name, program: document.uri.toString() };
}

/** F5 with no launch.json brings an empty configuration, which means the active file. */
async function withProgram(launch: LaunchConfiguration): Promise<LaunchConfiguration | undefined> {
  if (launch.program !== undefined) return launch;
  const document = await resolveProgram(undefined);
  return document && { ...configurationFor(document), ...launch };
}

function withDefaults(
  launch: LaunchConfiguration,
  folder: vscode.WorkspaceFolder | undefined,
): LaunchConfiguration {
  const base = folder?.uri.fsPath ?? "";
  const cwd = launch.cwd === undefined ? undefined : path.resolve(base, launch.cwd);
  const uri = programUri(launch.program ?? "", cwd ?? base);
  const document = openDocument(uri);
  const language =
    launch.language ?? (document && isProgram(document) ? document.languageId : languageOfFile(uri.path));
  return {
    terminal: true,
    internalConsoleOptions: launch.terminal === false ? "openOnSessionStart" : "neverOpen",
    defaultDialect: language && defaultDialect(language),
    clock: hasScreen(language) ? "default" : undefined,
    stdin: launch.encodedStdin && Buffer.from(launch.encodedStdin, "base64").toString(),
    ...launch,
    program: uri.scheme === "file" ? uri.fsPath : uri.toString(),
    language,
    cwd: cwd ?? workingDirectory(uri),
  };
}

type Request =
  | { command: "launch"; arguments: LaunchConfiguration }
  | { command: "restart"; arguments?: { arguments?: LaunchConfiguration } }
  | { command: "setBreakpoints" | "breakpointLocations" | "gotoTargets"; arguments: SourceArguments }
  | { command?: undefined };

interface SourceArguments {
  source: { path?: string };
  text?: string;
  sourceModified?: boolean;
}

/** Done as the request leaves, because a restart reuses the first configuration, and the text may have changed. */
function addUnsavedText(request: Request): void {
  switch (request.command) {
    case "launch":
      addProgramText(request.arguments);
      break;
    case "restart":
      addProgramText(request.arguments?.arguments);
      break;
    case "setBreakpoints":
    case "breakpointLocations":
    case "gotoTargets":
      addSourceText(request.arguments);
  }
}

/** Says which text the request's lines count in: the editor's, or the file's again once an edit is undone. */
function addSourceText(args: SourceArguments): void {
  const document = args.source.path ? openDocument(programUri(args.source.path, "")) : undefined;
  args.text = document && unsavedText(document);
  if (args.text === undefined) args.sourceModified = true;
}

function addProgramText(launch: LaunchConfiguration | undefined): void {
  if (launch?.program === undefined) return;
  const uri = programUri(launch.program, "");
  const document = openDocument(uri);
  launch.text = document && unsavedText(document);
  launch.unsaved = unsavedIncludes(uri, launch.language);
}

export function programUri(program: string, base: string): vscode.Uri {
  if (/^(file|untitled):/.test(program)) return vscode.Uri.parse(program);
  // This is what `${file}` gives for an untitled buffer.
  const untitled = vscode.workspace.textDocuments.find((d) => d.isUntitled && d.fileName === program);
  return untitled?.uri ?? vscode.Uri.file(path.resolve(base, program));
}

function openDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}
