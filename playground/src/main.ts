import "./style.css";
import type { App } from "./app.ts";
import { createEditor } from "./editor/create.ts";
import * as monaco from "./editor/monaco.ts";
import { installTheme } from "./editor/theme.ts";
import { Client } from "./lsp/client.ts";
import { Documents } from "./lsp/documents.ts";
import { registerFeatures } from "./lsp/features.ts";
import { element } from "./page/dom.ts";
import { notify } from "./page/messages.ts";
import { workOffline } from "./page/offline.ts";
import { installPrograms } from "./page/programs.ts";
import { installSplitter } from "./page/splitter.ts";
import { installProblems, installSettings } from "./page/status.ts";
import { installTabs } from "./page/tabs.ts";
import { installRunning } from "./run/index.ts";
import { Workspace } from "./work/workspace.ts";
import { startWorker } from "./workers.ts";

const client = new Client();
client.on("window/showMessage", ({ message }) => notify(message));

const editor = createEditor(element("editor"));
const workspace = new Workspace(editor);
const documents = new Documents(client, workspace);
// On a touch screen, focus would bring up the keyboard.
const focus = () => {
  if (matchMedia("(pointer: fine)").matches) editor.focus();
};

installTheme(element("theme"));
installSplitter(element("splitter"), element("main"));
installTabs(workspace, editor, documents);
installProblems(client, workspace, editor);
installSettings(client, workspace, documents);
registerFeatures(client, editor, workspace);
element("format").onclick = () => editor.getAction("editor.action.formatDocument")?.run();
const checked = new Promise((resolve) => client.on("textDocument/publishDiagnostics", resolve));
await installPrograms(workspace, focus);

installRunning({
  checked,
  monaco: monaco as App["monaco"],
  editor,
  files: workspace,
  slots: { toolbar: element("run-controls"), panel: element("panel") },
  lsp: client,
  startWorker,
  notify,
  onCommand: (id, handler) =>
    monaco.editor.registerCommand(id, (_, uri: string, launch?: Record<string, unknown>) =>
      handler(uri, launch),
    ),
});
element("splash").remove();
focus();

// By now the browser has the large files, and need not fetch them again.
await checked;
await workOffline();
