/** Making elements. A string child becomes a text node, so a program's text is never markup. */

type Attributes = Record<string, string | number>;
type Child = Node | string;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

/** A button that shows an icon, given as a path in a 16 by 16 box. */
export function iconButton(name: string, path: string, action: () => void): HTMLButtonElement {
  const icon = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path }));
  const button = html("button", { type: "button", class: "pg-icon", title: name, "aria-label": name }, icon);
  button.addEventListener("click", action);
  return button;
}

let lastId = 0;

export function uniqueId(): string {
  return `pg-${++lastId}`;
}

/** A screen reader speaks a live region whenever it is written, even with the same text. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function onResize(element: Element, action: () => void, until: AbortSignal): void {
  const observer = new ResizeObserver(action);
  observer.observe(element);
  until.addEventListener("abort", () => observer.disconnect());
}

/** A line for a hint or an error. It takes no room while it is empty. */
export class Note {
  readonly element = html("div", { class: "pg-note", role: "status" });

  say(text: string, isError = false): void {
    setText(this.element, text);
    this.element.classList.toggle("pg-error", isError);
  }
}

/** Runs the action for a key, and keeps the key from the host. Keys with a modifier other than Shift are the host's. */
export function onKeys(element: GlobalEventHandlers, actions: Record<string, () => void>): void {
  element.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
}
