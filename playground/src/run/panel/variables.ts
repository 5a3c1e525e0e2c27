/** Watched expressions and the chosen frame's variables, as a tree. */
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { messageOf } from "../../../../views/src/adapter.ts";
import { html, iconButton, Note, onKeys } from "../../../../views/src/dom.ts";
import type { Session } from "../adapter/session.ts";

interface Row extends Dap.Variable {
  /** The reference of the variable or scope that holds it. */
  parent?: number;
  kind?: "scope" | "watch" | "error";
}

export class Variables {
  private readonly box = html("input", {
    type: "text",
    class: "pg-field",
    placeholder: "Watch an expression",
    "aria-label": "Watch an expression",
    autocapitalize: "off",
    spellcheck: "false",
  });
  private readonly note = new Note();
  private readonly tree = html("div", { class: "run-tree" });
  private readonly breaks = html("div", { class: "run-breaks" });
  readonly element = html(
    "div",
    { class: "pg-view run-variables" },
    html("div", { class: "pg-toolbar" }, this.box, this.breaks),
    this.note.element,
    this.tree,
  );
  private readonly watches = new Set<string>();
  /** Whether a row is open, by its path in the tree, so that it stays so from stop to stop. */
  private readonly isOpen = new Map<string, boolean>();
  /** The data breakpoints' ids, by their expressions. */
  private readonly watchedWrites = new Map<string, string>();
  private values = new Map<string, string>();
  private valuesBefore = new Map<string, string>();
  private stop: unknown;
  private drawings = 0;

  constructor(
    private readonly session: Session,
    private readonly showHistory: (expression: string) => void,
  ) {
    onKeys(this.box, {
      Enter: () => {
        if (this.box.value.trim()) this.watches.add(this.box.value.trim());
        this.box.value = "";
        this.refresh();
      },
    });
    session.on("cleared", () => {
      this.watchedWrites.clear();
      this.values.clear();
      this.breaks.replaceChildren();
      this.tree.replaceChildren();
    });
    session.on("changed", () => this.refresh());
  }

  private refresh(): void {
    const { status, stop } = this.session;
    const drawing = ++this.drawings;
    this.note.say(status === "running" ? "Running. Pause to see the variables." : "");
    this.tree.hidden = status !== "paused";
    if (status !== "paused") return;
    if (stop !== this.stop)
      [this.stop, this.valuesBefore, this.values] = [stop, this.values, new Map<string, string>()];
    this.tree.ariaBusy = "true";
    this.roots()
      .then((rows) => this.list(rows, ""))
      .then(
        (list) => drawing === this.drawings && this.replace(list),
        () => undefined, // The program has moved on, and the next stop draws again.
      );
  }

  private replace(list: HTMLElement): void {
    const focused =
      this.tree.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
    this.tree.querySelector("input")?.blur();
    this.tree.replaceChildren(list);
    this.tree.ariaBusy = "false";
    if (focused) (list.querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`) ?? this.box).focus();
  }

  private async roots(): Promise<Row[]> {
    const frameId = this.session.frame?.id;
    const watches = [...this.watches].map((name) =>
      this.session
        .request<Dap.EvaluateResponse["body"]>("evaluate", { expression: name, frameId, context: "watch" })
        .then(
          ({ result, variablesReference }): Row => ({
            name,
            evaluateName: name,
            value: result,
            variablesReference,
            kind: "watch",
          }),
          (error: unknown): Row => ({ name, value: messageOf(error), variablesReference: 0, kind: "error" }),
        ),
    );
    const { scopes } = await this.session.request<Dap.ScopesResponse["body"]>("scopes", { frameId });
    const filled = scopes.filter(({ namedVariables }) => namedVariables !== 0);
    return [
      ...(await Promise.all(watches)),
      ...filled.map(({ name, variablesReference }): Row => ({
        name,
        value: "",
        variablesReference,
        kind: "scope",
      })),
    ];
  }

  private async list(rows: Row[], above: string): Promise<HTMLElement> {
    return html("ul", {}, ...(await Promise.all(rows.map((row) => this.item(row, `${above}/${row.name}`)))));
  }

  private async item(row: Row, path: string): Promise<HTMLElement> {
    const { variablesReference: parent } = row;
    const isOpen = parent > 0 && (this.isOpen.get(path) ?? row.kind === "scope");
    const name = html(parent ? "button" : "span", { class: "run-name", "data-key": path }, row.name);
    if (parent) {
      name.ariaExpanded = String(isOpen);
      name.addEventListener("click", () => {
        this.isOpen.set(path, !isOpen);
        this.refresh();
      });
    }
    const value = this.value(row, path);
    value.classList.toggle("run-changed", (this.valuesBefore.get(path) ?? row.value) !== row.value);
    this.values.set(path, row.value);
    const line = html(
      "div",
      { class: `run-row run-${row.kind ?? "variable"}` },
      name,
      value,
      ...this.actions(row, path),
    );
    if (!isOpen) return html("li", {}, line);
    const { variables } = await this.session.request<Dap.VariablesResponse["body"]>("variables", {
      variablesReference: parent,
    });
    return html(
      "li",
      {},
      line,
      await this.list(
        variables.map((child) => ({ ...child, parent })),
        path,
      ),
    );
  }

  /** A value that can be changed is a button, which turns into a box. */
  private value(row: Row, path: string): HTMLElement {
    const attributes = { class: "run-value", title: `${row.type ?? ""} ${row.value}`.trim() };
    const isFixed = row.variablesReference > 0 || row.presentationHint?.attributes?.includes("readOnly");
    if (row.parent === undefined || isFixed) return html("span", attributes, row.value);
    const value = html("button", { ...attributes, type: "button", "data-key": `${path} value` }, row.value);
    value.title += "\nClick to change it";
    value.addEventListener("click", () => this.edit(row, value));
    return value;
  }

  private edit({ name, parent, value: before }: Row, shown: HTMLElement): void {
    const box = html("input", {
      type: "text",
      class: "pg-field",
      "aria-label": `New value of ${name}`,
      autocapitalize: "off",
      spellcheck: "false",
      value: before,
    });
    const close = () => {
      box.onblur = null;
      box.replaceWith(shown);
      this.note.say("");
    };
    const leave = () => {
      close();
      shown.focus();
    };
    const assign = async () => {
      await this.session.request("setVariable", { variablesReference: parent, name, value: box.value });
      if (box.isConnected) leave();
      // The run's future is gone, so each view reads again.
      this.session.select(this.session.frame);
    };
    onKeys(box, {
      Escape: leave,
      Enter: () => {
        if (box.value === before) leave();
        else assign().catch((error: unknown) => this.note.say(messageOf(error), true));
      },
    });
    shown.replaceWith(box);
    box.focus();
    box.select();
    box.onblur = close;
  }

  private actions(row: Row, path: string): HTMLElement[] {
    const { name, evaluateName: expression, kind } = row;
    const buttons = [];
    if (expression !== undefined) {
      const toggle = iconButton(`Break on write of ${expression}`, "M8 3l4.5 2.5v5L8 13l-4.5-2.5v-5z", () => {
        this.toggleBreak(expression, row).catch((error: unknown) => this.note.say(messageOf(error), true));
      });
      toggle.ariaPressed = String(this.watchedWrites.has(expression));
      const history = "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M8 5v3l2 1.5";
      buttons.push(
        toggle,
        iconButton(`Show history of ${expression}`, history, () => this.showHistory(expression)),
      );
    }
    if (kind === "watch" || kind === "error") {
      buttons.push(
        iconButton(`Stop watching ${name}`, "M4 4l8 8M12 4l-8 8", () => {
          this.watches.delete(name);
          this.refresh();
        }),
      );
    }
    buttons.forEach((button, index) => (button.dataset.key = `${path} ${index}`));
    return buttons;
  }

  private async toggleBreak(expression: string, row?: Row): Promise<void> {
    if (!this.watchedWrites.delete(expression) && row) {
      const { dataId, description } = await this.session.request<Dap.DataBreakpointInfoResponse["body"]>(
        "dataBreakpointInfo",
        { name: row.name, variablesReference: row.parent, frameId: this.session.frame?.id },
      );
      if (dataId === null) throw new Error(description);
      this.watchedWrites.set(expression, dataId);
    }
    const breakpoints = [...this.watchedWrites.values()].map((dataId) => ({ dataId }));
    await this.session.request("setDataBreakpoints", { breakpoints });
    // A local's row goes with its frame, so each breakpoint can also be removed here.
    const chips = [...this.watchedWrites.keys()].map((each) => {
      const chip = html(
        "button",
        { type: "button", class: "pg-field", "aria-label": `Remove the breakpoint on ${each}` },
        `${each} ×`,
      );
      chip.addEventListener("click", () => void this.toggleBreak(each).catch(this.session.fail));
      return chip;
    });
    this.breaks.replaceChildren(...chips);
    this.refresh();
  }
}
