/** Completes the walkthrough's steps as the user does them, by whichever button or key. */
import * as vscode from "vscode";
import { DEBUG_TYPE } from "../debug/launch";
import { isProgram } from "../programs";

/** package.json waits for each of these as the context key `pentaglot.did.<step>`. */
type Step = "open" | "check" | "run" | "stop" | "stepBack";

interface AdapterMessage {
  event?: string;
  command?: string;
  success?: boolean;
}

const completed = new Set<Step>();

export function complete(step: Step): void {
  if (completed.has(step)) return;
  completed.add(step);
  void vscode.commands.executeCommand("setContext", `pentaglot.did.${step}`, true);
}

export function registerWalkthrough(): vscode.Disposable {
  const look = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isProgram(document)) return;
    complete("open");
    const diagnostics = vscode.languages.getDiagnostics(document.uri);
    if (diagnostics.some(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning)) complete("check");
  };
  look();
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(look),
    vscode.languages.onDidChangeDiagnostics(look),
    vscode.commands.registerCommand("pentaglot.openWalkthrough", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", "pentaglot.pentaglot#start"),
    ),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({
        onDidSendMessage({ event, command, success }: AdapterMessage) {
          if (event === "exited") complete("run");
          if (event === "stopped") complete("stop");
          if (success && (command === "stepBack" || command === "reverseContinue")) complete("stepBack");
        },
      }),
    }),
  );
}
