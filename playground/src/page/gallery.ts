import { languages } from "pentaglot:catalog";
import { isProgram, type Program } from "../work/program.ts";
import { savedPrograms, type Saver } from "../work/saved.ts";
import { button, html, icon, iconButton } from "./dom.ts";
import { confirmed, showDialog } from "./messages.ts";

/** The dialog with the user's saved programs, and each language's examples. */
export function showGallery(saver: Saver, open: (program: Program) => void): void {
  const choose = (program: Program) => () => {
    dialog.close();
    open(program);
  };
  const title = ({ files }: Program) => (files.find(({ name }) => isProgram(name)) ?? files[0])?.name ?? "";
  const card = (program: Program, note: string) =>
    button(
      { class: "card" },
      choose(program),
      html("strong", {}, title(program)),
      " ",
      html("span", {}, note),
    );
  const section = (name: string, cards: Node[], ...actions: Node[]) =>
    html(
      "section",
      { "aria-label": name },
      html("div", { class: "heading" }, html("h3", {}, name), ...actions),
      html("div", { class: "cards" }, ...cards),
    );

  const saved = savedPrograms().map((program) => {
    const time = new Date(program.time).toLocaleString(undefined, {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const remove = async () => {
      const question = html("p", {}, `Delete ${title(program)}, saved ${time}? This cannot be undone.`);
      if (!(await confirmed("Delete program", "Delete", question))) return;
      saver.delete(program.key);
      row.remove();
    };
    const note = program.key === saver.key ? `${time} · open` : time;
    const row = html(
      "div",
      { class: "saved" },
      card(program, note),
      iconButton("delete", `Delete ${title(program)}`, remove),
    );
    return row;
  });
  const examples = languages.map(({ title: name, extensions, examples }) => {
    const blank = choose({ files: [{ name: `main${extensions[0] ?? ""}`, text: "" }] });
    const cards = examples.map(({ files, summary }) => card({ files }, summary));
    return section(
      name,
      cards,
      button({ class: "button quiet", "aria-label": `New ${name} program` }, blank, icon("add"), "New"),
    );
  });
  const dialog = showDialog(
    "Programs",
    ...(saved.length ? [section("Saved in this browser", saved)] : []),
    ...examples,
  );
  dialog.classList.add("gallery");
}
