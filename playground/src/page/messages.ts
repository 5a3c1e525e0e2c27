// Notices and dialogs.
import { Refusal } from "../work/program.ts";
import { button, element, html, iconButton } from "./dom.ts";

const MOST_NOTICES = 3;
const NOTICE_MILLISECONDS = 8000;

/** A notice goes by itself, unless it is an error or offers an action. */
export function notify(
  text: string,
  { isError = false, action }: { isError?: boolean; action?: [string, () => void] } = {},
): void {
  const list = element("notices");
  const notice = html("div", { class: "notice", role: isError ? "alert" : "status" }, html("p", {}, text));
  if (action) notice.append(button({ class: "button primary" }, action[1], action[0]));
  notice.append(iconButton("close", "Dismiss", () => notice.remove()));
  for (const other of [...list.children]) if (other.textContent === notice.textContent) other.remove();
  list.append(notice);
  if (list.children.length > MOST_NOTICES) list.firstElementChild?.remove();
  if (!isError && !action) setTimeout(() => notice.remove(), NOTICE_MILLISECONDS);
}

export function report(error: unknown): void {
  if (!(error instanceof Refusal)) throw error;
  notify(error.message, { isError: true });
}

export function showDialog(title: string, ...content: Node[]): HTMLDialogElement {
  const dialog = html("dialog", { "aria-label": title, closedby: "any" }, ...content);
  dialog.prepend(
    html(
      "div",
      { class: "title" },
      html("h2", {}, title),
      iconButton("close", "Close", () => dialog.close()),
    ),
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Whether the user chose the action, which needs the fields among the content to be valid. */
export function confirmed(title: string, action: string, ...content: Node[]): Promise<boolean> {
  const cancel = button({}, () => dialog.close(), "Cancel");
  const accept = html("button", { class: "button primary", value: "yes" }, action);
  const form = html(
    "form",
    { method: "dialog" },
    ...content,
    html("div", { class: "actions" }, cancel, accept),
  );
  const dialog = showDialog(title, form);
  (form.querySelector("input") ?? cancel).focus();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")),
  );
}
