/** A row of tabs, each with its page. */
import { html, onKeys, uniqueId } from "../../../../views/src/dom.ts";

export class Tabs<Name extends string> {
  readonly element: HTMLElement;
  private readonly tabs: { name: Name; tab: HTMLElement; page: HTMLElement }[];
  private selected = 0;

  /** `changed` is called after each change of tab. */
  constructor(
    label: string,
    pages: Record<Name, HTMLElement>,
    private readonly changed: () => void,
  ) {
    this.tabs = (Object.keys(pages) as Name[]).map((name) => {
      const [tabId, pageId] = [uniqueId(), uniqueId()];
      const tab = html("button", { type: "button", role: "tab", id: tabId, "aria-controls": pageId }, name);
      tab.addEventListener("click", () => this.select(name));
      return {
        name,
        tab,
        page: html("div", { role: "tabpanel", id: pageId, "aria-labelledby": tabId }, pages[name]),
      };
    });
    const list = html("div", { role: "tablist", "aria-label": label }, ...this.tabs.map(({ tab }) => tab));
    onKeys(list, { ArrowLeft: () => this.moveBy(-1), ArrowRight: () => this.moveBy(1) });
    this.element = html("div", { class: "run-tabs" }, list, ...this.tabs.map(({ page }) => page));
    this.draw();
  }

  shows(name: Name): boolean {
    return this.tabs[this.selected]?.name === name;
  }

  select(name: Name): void {
    if (this.shows(name)) return;
    this.selected = this.tabs.findIndex((each) => each.name === name);
    this.draw();
    this.changed();
  }

  private moveBy(offset: number): void {
    const next = this.tabs.at((this.selected + offset) % this.tabs.length);
    if (next) this.select(next.name);
    next?.tab.focus();
  }

  private draw(): void {
    for (const { name, tab, page } of this.tabs) {
      tab.ariaSelected = String(this.shows(name));
      tab.tabIndex = this.shows(name) ? 0 : -1;
      page.hidden = !this.shows(name);
    }
  }
}
