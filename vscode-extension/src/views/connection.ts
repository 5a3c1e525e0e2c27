/** The extension's end of a webview: it loads a view there, and answers its messages. */
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { messageOf } from "../../../views/src/adapter";
import { programUri } from "../debug/launch";
import { revealLocation } from "../programs";
import { viewPage } from "./page";
import { type FromPage, maySend, type States, type ToPage, type ViewName } from "./protocol";

export interface Owner {
  /** A hidden page is unloaded, and is ready anew when it comes back. */
  ready(): void;
  request?(command: string, args: object | undefined, signal: AbortSignal): PromiseLike<unknown> | undefined;
}

export class Connection<Name extends ViewName> {
  private readonly pending = new Map<number, AbortController>();
  private isDisposed = false;

  constructor(
    private readonly name: Name,
    private readonly frame: vscode.WebviewPanel | vscode.WebviewView,
    assets: vscode.Uri,
    private readonly owner: Owner,
  ) {
    const { webview } = frame;
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    webview.html = viewPage(name, {
      script: address("views.js"),
      style: address("views.css"),
      origin: webview.cspSource,
      nonce: randomUUID(),
    });
    webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    frame.onDidDispose(() => (this.isDisposed = true));
  }

  get isVisible(): boolean {
    return !this.isDisposed && this.frame.visible;
  }

  update(state: States[Name]): void {
    this.post({ type: "state", state });
  }

  private post(message: ToPage): void {
    if (!this.isDisposed) void this.frame.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "ready": {
        this.owner.ready();
        return;
      }
      case "request":
        return this.answer(message.id, message.command, message.args);
      case "cancel":
        this.pending.get(message.id)?.abort();
        return;
      case "reveal":
        return revealLocation(programUri(message.path, ""), new vscode.Position(message.line - 1, 0), {
          preserveFocus: true,
        });
    }
  }

  private async answer(id: number, command: string, args: object | undefined): Promise<void> {
    const controller = new AbortController();
    this.pending.set(id, controller);
    try {
      if (!maySend(this.name, command)) throw new Error(`This view may not send ${command}.`);
      this.post({ type: "answer", id, body: await this.owner.request?.(command, args, controller.signal) });
    } catch (error) {
      this.post({ type: "answer", id, error: messageOf(error) });
    } finally {
      this.pending.delete(id);
    }
  }
}
