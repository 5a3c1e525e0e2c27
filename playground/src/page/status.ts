// The status bar, and the list of problems above it.
import * as monaco from "../editor/monaco.ts";
import type { Client, Status } from "../lsp/client.ts";
import type { Documents } from "../lsp/documents.ts";
import { preference } from "../work/preferences.ts";
import { languageOf } from "../work/program.ts";
import { nameOf, type Workspace } from "../work/workspace.ts";
import { button, element, html, icon } from "./dom.ts";
import { notify } from "./messages.ts";

const MOST_LISTED = 100;
const { Error: ERROR, Warning: WARNING } = monaco.MarkerSeverity;

export function installProblems(
  client: Client,
  workspace: Workspace,
  editor: monaco.editor.ICodeEditor,
): void {
  const [summary, list, bar] = [
    element("summary"),
    element("problems"),
    element("progress") as HTMLProgressElement,
  ];
  let isChecked = false;
  let listed = "";

  function row(marker: monaco.editor.IMarker) {
    const { resource, startLineNumber: lineNumber, startColumn: column, severity, message } = marker;
    const go = () => {
      workspace.open(resource.path, lineNumber);
      editor.setPosition({ lineNumber, column });
      editor.focus();
    };
    const kind = severity === ERROR ? "error" : "warning";
    const place = html("small", {}, `${nameOf(resource.path)}:${lineNumber}`);
    return html(
      "li",
      {},
      button(
        { class: kind, title: kind },
        go,
        icon(kind),
        html("span", {}, ...withCode(message)),
        " ",
        place,
      ),
    );
  }

  function draw(): void {
    const markers = monaco.editor
      .getModelMarkers({})
      .filter(({ severity }) => severity >= WARNING)
      .sort((a, b) => b.severity - a.severity || a.startLineNumber - b.startLineNumber);
    const errors = markers.filter(({ severity }) => severity === ERROR).length;
    const counts = [counted(errors, "error"), counted(markers.length - errors, "warning")]
      .filter(Boolean)
      .join(", ");
    summary.textContent = progress(client.status) ?? (isChecked ? counts || "No problems" : "Checking…");
    summary.dataset.state = errors ? "error" : markers.length ? "warning" : isChecked ? "clean" : "";
    // A row that is replaced loses the focus, and a click that has begun.
    const rows = markers.slice(0, MOST_LISTED);
    const key = JSON.stringify(
      rows.map((at) => [at.resource.path, at.startLineNumber, at.startColumn, at.severity, at.message]),
    );
    if (key !== listed) list.replaceChildren(...rows.map(row));
    listed = key;
    bar.hidden = client.status.kind !== "loading";
    if (client.status.kind === "loading" && client.status.fraction < 1) bar.value = client.status.fraction;
    else bar.removeAttribute("value");
  }

  monaco.editor.onDidChangeMarkers(draw);
  client.on("status", () => {
    isChecked = false;
    draw();
  });
  client.on("textDocument/publishDiagnostics", () => {
    isChecked = true;
    draw();
  });
  client.on("crashed", (reason) => {
    console.warn(reason);
    if (client.status.kind === "loading")
      notify("The language server stopped, and is starting again. Your text is safe.");
    else
      notify(
        "The language server cannot start, or cannot check this program. Your text is safe. The next edit tries again.",
        { isError: true },
      );
  });
  summary.onclick = () => {
    list.hidden = !list.hidden;
    summary.ariaExpanded = String(!list.hidden);
  };
  draw();
}

const withCode = (message: string) =>
  message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

const counted = (count: number, noun: string) => (count ? `${count} ${noun}${count === 1 ? "" : "s"}` : "");

function progress(status: Status): string | undefined {
  if (status.kind !== "loading") return status.kind === "stopped" ? "Not checking" : undefined;
  return status.fraction < 1 ? `Loading Python… ${Math.floor(status.fraction * 100)}%` : "Starting…";
}

export function installSettings(client: Client, workspace: Workspace, documents: Documents): void {
  const select = element("dialect") as HTMLSelectElement;
  const automatic = new Option("Automatic", "");
  select.onchange = () => (workspace.dialect = select.value || undefined);
  workspace.onChange((change) => {
    if (change === "text") return;
    const { title = "", dialects = [] } = languageOf(workspace.main) ?? {};
    element("language").textContent = title;
    select.hidden = !dialects.length;
    automatic.text = "Automatic";
    select.replaceChildren(automatic, ...dialects.map((dialect) => new Option(dialect)));
    select.value = workspace.dialect ?? "";
    void describe();
  });
  async function describe(): Promise<void> {
    if (select.hidden || client.status.kind !== "ready") return;
    const textDocument = { uri: workspace.model(workspace.main)?.uri.toString() };
    const found = await client
      .request<{ dialect: string | null; reason: string } | null>("pentaglot/dialect", { textDocument })
      .catch(() => null);
    automatic.text = found?.dialect && !workspace.dialect ? `Automatic (${found.dialect})` : "Automatic";
    select.title = found?.reason ?? "";
  }
  client.on("textDocument/publishDiagnostics", () => void describe());

  const live = element("live-values") as HTMLInputElement;
  const chosen = preference("liveValues");
  live.checked = chosen.get() === "true";
  documents.showLiveValues(live.checked);
  live.onchange = () => {
    chosen.set(String(live.checked));
    documents.showLiveValues(live.checked);
  };
}
