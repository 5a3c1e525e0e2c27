import type * as monaco from "../editor/monaco.ts";
import type { Documents } from "../lsp/documents.ts";
import { languageOf, MOST_FILES, nameProblem } from "../work/program.ts";
import { FOLDER, nameOf, type Workspace } from "../work/workspace.ts";
import { button, element, html } from "./dom.ts";
import { confirmed, notify } from "./messages.ts";

/** The files' tabs, and the buttons that add, rename and delete a file. */
export function installTabs(
  workspace: Workspace,
  editor: monaco.editor.ICodeEditor,
  documents: Documents,
): void {
  const tabs = element("tabs");
  const [rename, remove] = [element("rename"), element("delete")] as [HTMLButtonElement, HTMLButtonElement];
  const others = () => workspace.names.filter((name) => FOLDER + name !== workspace.active);

  function draw(): void {
    const shown = editor.getModel()?.uri.path ?? "";
    const isFile = shown === workspace.active;
    const hadFocus = tabs.contains(document.activeElement);
    const paths = [...workspace.names.map((name) => FOLDER + name), ...(isFile ? [] : [shown])];
    tabs.replaceChildren(
      ...paths.map((path) => {
        const attributes = {
          class: "tab",
          role: "tab",
          "aria-selected": String(path === shown),
          tabindex: path === shown ? "0" : "-1",
        };
        return button(attributes, () => workspace.open(path), nameOf(path));
      }),
    );
    const selected = tabs.children[paths.indexOf(shown)] as HTMLElement;
    tabs.scrollLeft = selected.offsetLeft - tabs.clientWidth / 3;
    if (hadFocus) selected.focus();
    rename.disabled = !isFile;
    remove.disabled = !isFile || !others().some(languageOf);
    document.title = `${nameOf(workspace.main)} · Pentaglot playground`;
  }
  workspace.onChange((change) => {
    if (change !== "text") draw();
  });
  tabs.onkeydown = ({ key }) => {
    const { names, active } = workspace;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step)
      workspace.open(FOLDER + (names.at((names.indexOf(nameOf(active)) + step) % names.length) ?? ""));
  };

  element("new-file").onclick = async () => {
    if (workspace.names.length >= MOST_FILES) {
      notify(`A program has at most ${MOST_FILES} files.`);
      return;
    }
    const suggestion = `library${languageOf(workspace.main)?.extensions.at(-1) ?? ""}`;
    const name = await askName("New file", "Create", suggestion, workspace.names);
    if (name) workspace.add({ name, text: "" });
    editor.focus();
  };
  rename.onclick = async () => {
    const from = workspace.active;
    const name = await askName("Rename file", "Rename", nameOf(from), others());
    if (!name || FOLDER + name === from) return;
    await documents.willRename(from, FOLDER + name);
    workspace.rename(nameOf(from), name);
  };
  remove.onclick = async () => {
    const name = nameOf(workspace.active);
    if (await confirmed("Delete file", "Delete", html("p", {}, `Delete ${name}? This cannot be undone.`)))
      workspace.delete(name);
  };
}

async function askName(
  title: string,
  action: string,
  value: string,
  taken: string[],
): Promise<string | undefined> {
  const input = html("input", { value, spellcheck: "false", autocapitalize: "off" });
  const problem = html("p", { class: "problem", role: "status" });
  const check = () => {
    const name = input.value.trim();
    const hasSource = [name, ...taken].some(languageOf);
    problem.textContent =
      nameProblem(name, taken) ?? (hasSource ? "" : "The name must end in a language's extension.");
    input.setCustomValidity(problem.textContent);
  };
  input.oninput = check;
  check();
  const answer = confirmed(title, action, html("label", {}, "Name", input), problem);
  input.setSelectionRange(0, value.lastIndexOf("."));
  return (await answer) ? input.value.trim() : undefined;
}
