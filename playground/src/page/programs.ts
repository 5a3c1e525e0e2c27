// Which program is open: links, examples, saved work and files from the user's computer.
import { download, readFiles } from "../work/disk.ts";
import { fromLink, isLink, toLink } from "../work/link.ts";
import { isProgram, languageOf, MOST_FILES, nameProblem, Refusal, type Program } from "../work/program.ts";
import { countUnreadable, Saver } from "../work/saved.ts";
import { nameOf, type Workspace } from "../work/workspace.ts";
import { button, element, html } from "./dom.ts";
import { showGallery } from "./gallery.ts";
import { confirmed, notify, report, showDialog } from "./messages.ts";

const FIRST_EXAMPLE = "hello.pgo";
const SAVE_LABELS = { untouched: "", saved: "Saved", failed: "Not saved" };
const NOT_SAVED =
  "This browser has no room for your work, or keeps none. Download it or share it before you leave.";

export async function installPrograms(workspace: Workspace, focus: () => void): Promise<void> {
  const saver = new Saver(workspace, (state) => {
    const label = element("saved");
    if (state === "failed" && label.dataset.state !== state) notify(NOT_SAVED, { isError: true });
    label.dataset.state = state;
    label.textContent = SAVE_LABELS[state];
  });

  async function open(program: Program): Promise<boolean> {
    const warning = html("p", {}, "The open program could not be saved, and will be lost.");
    if (saver.state === "failed" && !(await confirmed("Leave this program?", "Leave", warning))) return false;
    saver.open(program);
    return true;
  }

  /** The link then leaves the address, where a reload would open it again in place of the edits. */
  async function openLink(): Promise<boolean> {
    const { hash, pathname, search } = location;
    if (!isLink(hash)) return false;
    const program = await fromLink(hash).catch(report);
    if (!program) return false;
    history.replaceState(null, "", pathname + search);
    return open(program);
  }

  async function openFiles(chosen: File[]): Promise<void> {
    const files = await readFiles(chosen);
    const isNew = files.some(({ name }) => isProgram(name));
    const kept = isNew ? [] : workspace.names;
    if (kept.length + files.length > MOST_FILES)
      throw new Refusal(`A program has at most ${MOST_FILES} files.`);
    for (const { name } of files) {
      const problem = nameProblem(name, kept);
      if (problem) throw new Refusal(`${problem} Rename or delete it first.`);
    }
    if (!isNew) for (const file of files) workspace.add(file);
    else if (await open({ files })) saver.save();
  }

  const picker = element("picker") as HTMLInputElement;
  picker.onchange = () => {
    openFiles([...(picker.files ?? [])]).catch(report);
    picker.value = "";
  };
  element("open").onclick = () => picker.click();
  acceptDrops((files) => void openFiles(files).catch(report));
  element("download").onclick = () =>
    download({ name: nameOf(workspace.active), text: workspace.model(workspace.active)?.getValue() ?? "" });
  element("share").onclick = () => share(workspace).catch(report);
  element("programs").onclick = () => showGallery(saver, (program) => void open(program).then(focus));
  addEventListener("hashchange", () => void openLink());
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    saver.save();
  });

  if (countUnreadable())
    notify(
      "Some saved work is damaged, or from a newer version of the playground. It has been left as it is.",
    );
  if (await openLink()) return;
  const example = languageOf(FIRST_EXAMPLE)?.examples.find(({ files }) => files[0]?.name === FIRST_EXAMPLE);
  saver.open(saver.last() ?? example ?? { files: [{ name: FIRST_EXAMPLE, text: "" }] });
}

function acceptDrops(open: (files: File[]) => void): void {
  const over = (event: DragEvent) => {
    const hasFiles = event.dataTransfer?.types.includes("Files") ?? false;
    document.body.classList.toggle("dropping", hasFiles && event.type === "dragover");
    if (hasFiles) event.preventDefault();
    if (hasFiles && event.type === "drop") open([...(event.dataTransfer?.files ?? [])]);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, over, true);
}

async function share(workspace: Workspace): Promise<void> {
  const link = new URL(await toLink(workspace.program, nameOf(workspace.main)), location.href).href;
  const field = html("input", { value: link, readonly: "" });
  const outcome = html("p", { role: "status" });
  async function copy(): Promise<void> {
    field.select();
    try {
      await navigator.clipboard.writeText(link);
      outcome.textContent = "Copied to the clipboard.";
    } catch {
      outcome.textContent = "Copy the link from the box.";
    }
  }
  showDialog(
    "Share this program",
    html("p", {}, "The link holds the program as it is now. Nothing is uploaded."),
    html("label", {}, "Link", field),
    html("div", { class: "actions" }, outcome, button({ class: "button primary" }, copy, "Copy")),
  );
  field.focus();
  await copy();
}
