import "./style.css";
import { languages } from "pentaglot:catalog";
import type { App } from "./app.ts";
import * as monaco from "./editor/monaco.ts";
import { installRunning } from "./run/index.ts";
import { Workspace } from "./work/workspace.ts";
import { startWorker } from "./workers.ts";

const element = (id: string) => document.getElementById(id) as HTMLElement;
self.MonacoEnvironment = { getWorker: () => new Worker("editor.worker.js", { type: "module" }) };
for (const { id } of languages) monaco.languages.register({ id });
const editor = monaco.editor.create(element("editor"), {
  model: null,
  automaticLayout: true,
  glyphMargin: true,
});
const files = new Workspace(editor);
files.load({ files: languages[3]?.examples[0]?.files ?? [] });
installRunning({
  monaco: monaco as App["monaco"],
  editor,
  files,
  slots: { toolbar: element("run-controls"), panel: element("panel") },
  lsp: { request: () => new Promise(() => undefined) },
  startWorker,
  notify: console.log,
  onCommand: (id, handler) =>
    monaco.editor.registerCommand(id, (_, uri: string, launch?: Record<string, unknown>) =>
      handler(uri, launch),
    ),
});
