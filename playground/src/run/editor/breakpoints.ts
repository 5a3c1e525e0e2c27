/** Setting breakpoints in the gutter, and keeping the adapter told of them. */
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { html } from "../../../../views/src/dom.ts";
import type { Files } from "../../app.ts";
import * as monaco from "../../editor/monaco.ts";
import { type Breakpoint, breakpointsOf } from "../../work/breakpoints.ts";
import type { Session } from "../adapter/session.ts";

type Model = monaco.editor.ITextModel;

const SYNC_PAUSE_MS = 300;

/** The light bulb of a fix may sit in the same margin, and a hint beside it would push the text aside. */
function isInGutter(target: monaco.editor.IMouseTarget): target is monaco.editor.IMouseTargetMargin {
  const isBulb = target.element?.matches("[class*=light-bulb], [class*=lightbulb]");
  return target.type === monaco.editor.MouseTargetType.GUTTER_GLYPH_MARGIN && !isBulb;
}

export class Breakpoints {
  constructor(
    private readonly editor: monaco.editor.IStandaloneCodeEditor,
    private readonly files: Files,
    private readonly session: Session,
  ) {
    editor.onMouseDown(({ target, event }) => {
      if (!isInGutter(target)) return;
      if (event.shiftKey) this.askForCondition(target.position.lineNumber);
      else if (event.leftButton) this.toggle(target.position.lineNumber);
    });
    const hint = editor.createDecorationsCollection();
    editor.onMouseMove(({ target }) => {
      hint.set(
        isInGutter(target) ? [{ range: target.range, options: { glyphMarginClassName: "run-hint" } }] : [],
      );
    });
    editor.onMouseLeave(() => hint.clear());

    const { KeyCode, KeyMod } = monaco;
    const action = (id: string, label: string, key: number, run: (line: number) => void) =>
      editor.addAction({
        id,
        label,
        keybindings: [key],
        contextMenuGroupId: "debug",
        run: () => run(editor.getPosition()?.lineNumber ?? 1),
      });
    action("toggleBreakpoint", "Toggle Breakpoint", KeyCode.F9, (line) => this.toggle(line));
    action("breakpointCondition", "Conditional Breakpoint…", KeyMod.Shift | KeyCode.F9, (line) =>
      this.askForCondition(line),
    );

    session.on("configuring", () => {
      const models = monaco.editor.getModels().filter((model) => breakpointsOf(model).length > 0);
      return Promise.all(models.map((model) => this.send(model)));
    });
    session.on("changed", () => {
      if (session.status !== "ended") return;
      for (const model of monaco.editor.getModels()) {
        this.files.setBreakpoints(
          model,
          breakpointsOf(model).map((each) => ({ ...each, problem: undefined })),
        );
      }
    });
    const follow = (model: Model) => {
      let timer: number | undefined;
      model.onDidChangeContent(() => {
        clearTimeout(timer);
        timer = window.setTimeout(() => model.isDisposed() || void this.send(model), SYNC_PAUSE_MS);
      });
    };
    monaco.editor.getModels().forEach(follow);
    monaco.editor.onDidCreateModel(follow);
  }

  private toggle(line: number): void {
    this.change(line, (old) => (old ? undefined : { line }));
  }

  private change(line: number, replace: (old: Breakpoint | undefined) => Breakpoint | undefined): void {
    const model = this.editor.getModel();
    if (!model) return;
    const all = breakpointsOf(model);
    const next = replace(all.find((each) => each.line === line));
    this.files.setBreakpoints(model, [...all.filter((each) => each.line !== line), ...(next ? [next] : [])]);
    void this.send(model);
  }

  private askForCondition(line: number): void {
    const model = this.editor.getModel();
    if (!model) return;
    const box = html("input", {
      type: "text",
      class: "pg-field",
      placeholder: "count == 2",
      spellcheck: "false",
    });
    box.value = breakpointsOf(model).find((each) => each.line === line)?.condition ?? "";
    const cancel = html("button", { type: "button", class: "button" }, "Cancel");
    const form = html(
      "form",
      { method: "dialog" },
      html("label", {}, `Stop on line ${line} when`, box),
      html("button", { type: "submit", class: "button primary" }, "Set breakpoint"),
      cancel,
    );
    const dialog = html("dialog", { class: "run-condition", "aria-label": "Conditional breakpoint" }, form);
    form.addEventListener("submit", () =>
      this.change(line, () => ({ line, condition: box.value.trim() || undefined })),
    );
    cancel.addEventListener("click", () => dialog.close());
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
  }

  /** The text goes along, so that the adapter counts lines as the editor does. */
  private async send(model: Model): Promise<void> {
    if (!this.session.isDebugging) return;
    const [sent, version] = [breakpointsOf(model), model.getVersionId()];
    const answer = await this.session
      .request<Dap.SetBreakpointsResponse["body"]>("setBreakpoints", {
        source: { path: model.uri.path },
        text: model.getValue(),
        breakpoints: sent.map(({ line, condition }) => ({ line, condition })),
      })
      .catch(() => undefined); // The run is starting, and will ask for them, or it is over.
    if (
      !answer ||
      model.isDisposed() ||
      model.getVersionId() !== version ||
      JSON.stringify(breakpointsOf(model)) !== JSON.stringify(sent)
    )
      return;
    const placed = sent.map((each, index) => {
      const { verified, line = each.line, message } = answer.breakpoints[index] ?? {};
      return { ...each, line, problem: verified ? undefined : message };
    });
    this.files.setBreakpoints(model, placed);
  }
}
