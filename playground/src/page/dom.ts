import { html, svg } from "../../../views/src/dom.ts";

export { html };

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`index.html has no #${id}`);
  return found;
}

export function button(
  attributes: Record<string, string>,
  action: () => unknown,
  ...children: (Node | string)[]
) {
  const made = html("button", { type: "button", class: "button", ...attributes }, ...children);
  made.onclick = action;
  return made;
}

/** One of the symbols in index.html. */
export const icon = (name: string) =>
  svg("svg", { class: "icon", "aria-hidden": "true" }, svg("use", { href: `#icon-${name}` }));

export const iconButton = (name: string, label: string, action: () => unknown) =>
  button({ class: "button quiet", "aria-label": label, title: label }, action, icon(name));
