/** The timeline: a slider over the run, with its output, stops and failure marked. */
import { ask, Latest } from "../adapter";
import { html, iconButton, onResize, setText } from "../dom";
import { grouped } from "../numbers";
import type { Host, Mark, RunState, View } from "../protocol";
import { Run } from "./run";

/** In drawing order, so that the failure is on top. */
const KINDS = { output: "Output", stop: "Stop", failure: "Failure" } as const;
/** Of the marks of one kind within this many pixels, the first is drawn. */
const MARK_SPACING = 4;

export function mountTimeline(element: HTMLElement, host: Host): View<RunState> {
  let marks: Mark[] = [];
  let isDragging = false;
  const run = new Run(host, (isNew) => {
    if (run.status === "ended") marks = [];
    if (isNew || run.status === "ended") drawMarks();
    if (isNew) markReads.push(run.signal);
    draw();
  });
  const markReads = new Latest<AbortSignal>(async (signal) => {
    marks = (await ask(host, "marks", {}, signal)).marks.toSorted((a, b) => a.step - b.step);
    drawMarks();
    draw();
  }, run.fail);

  /** Each move gives the step that it leads to from `step`, if there is one. */
  const moves: [name: string, icon: string, target: (step: number) => number | undefined][] = [
    ["Start of the run", "M3.5 3v10M12.5 3.5v9L6 8z", () => 0],
    [
      "Previous mark",
      "M8 4 4 8l4 4M12.5 4l-4 4 4 4",
      (step) => marks.findLast((mark) => mark.step < step)?.step,
    ],
    ["One step back", "M10 4 6 8l4 4", (step) => Math.max(0, step - 1)],
    ["One step forward", "M6 4l4 4-4 4", (step) => Math.min(run.timeline.frontier, step + 1)],
    ["Next mark", "M8 4l4 4-4 4M3.5 4l4 4-4 4", (step) => marks.find((mark) => mark.step > step)?.step],
    ["Furthest step reached", "M12.5 3v10M3.5 3.5v9L10 8z", () => run.timeline.frontier],
  ];
  const buttons = moves.map(([name, icon, target]) => {
    const destination = () => target(run.timeline.step) ?? run.timeline.step;
    const canMove = () => run.status === "paused" && destination() !== run.timeline.step;
    const button = iconButton(name, icon, () => {
      if (canMove()) run.seek(destination());
    });
    return { button, canMove };
  });
  const position = html("span", { class: "pg-position" });
  const legend = Object.entries(KINDS).map(([kind, name]) =>
    html("span", {}, html("i", { class: `pg-mark pg-${kind}` }), name),
  );
  const lane = html("div", { class: "pg-marks", "aria-hidden": "true" });
  const slider = html("input", { type: "range", min: 0, step: 1, "aria-label": "Step of the run" });
  const caption = html("div", { class: "pg-caption" });
  const root = html(
    "div",
    { class: "pg-view pg-timeline" },
    html(
      "div",
      { class: "pg-toolbar" },
      html("div", { class: "pg-buttons" }, ...buttons.map(({ button }) => button)),
      position,
      html("div", { class: "pg-legend", "aria-hidden": "true" }, ...legend),
    ),
    html("div", { class: "pg-track" }, lane, slider),
    caption,
    run.note.element,
  );

  function draw(): void {
    const { step, frontier } = run.timeline;
    const where = `Step ${grouped(step)} of ${grouped(frontier)}`;
    const mark = marks.findLast((mark) => mark.step <= step);
    const near = !mark ? "" : `${mark.step === step ? "" : "After "}${describe(mark, mark.step < step)}`;
    slider.max = String(frontier);
    if (!isDragging) slider.value = String(step);
    slider.disabled = run.status !== "paused";
    slider.setAttribute("aria-valuetext", mark?.step === step ? `${where}. ${near}` : where);
    slider.style.setProperty("--progress", String(step / Math.max(1, frontier)));
    setText(position, run.status === "ended" ? "" : where);
    setText(caption, near);
    caption.classList.toggle("pg-error", mark?.kind === "failure");
    // A button that is really disabled would drop the keyboard's focus.
    for (const { button, canMove } of buttons) button.ariaDisabled = String(!canMove());
  }

  function drawMarks(): void {
    const slots = lane.clientWidth / MARK_SPACING;
    const ticks = Object.keys(KINDS).flatMap((kind) => {
      let taken = -1;
      return marks.flatMap((mark) => {
        const fraction = Math.min(1, mark.step / Math.max(1, run.timeline.frontier));
        const slot = Math.round(fraction * slots);
        if (mark.kind !== kind || slot === taken) return [];
        taken = slot;
        const tick = html("i", {
          class: `pg-mark pg-${kind}`,
          title: `Step ${grouped(mark.step)}. ${describe(mark)}`,
        });
        tick.style.left = `${fraction * 100}%`;
        tick.addEventListener("click", () => run.seek(mark.step));
        return tick;
      });
    });
    lane.replaceChildren(...ticks);
  }

  const mounted = new AbortController();
  slider.addEventListener("input", () => run.seek(slider.valueAsNumber));
  slider.addEventListener("pointerdown", () => (isDragging = true));
  for (const end of ["pointerup", "pointercancel", "blur"])
    slider.addEventListener(end, () => (isDragging = false));
  onResize(lane, drawMarks, mounted.signal);
  element.append(root);
  draw();

  return {
    update: ({ status }) => run.update(status),
    dispose() {
      run.dispose();
      mounted.abort();
      root.remove();
    },
  };
}

function describe({ kind, text }: Mark, inSentence = false): string {
  return `${inSentence ? kind : KINDS[kind]}: ${text.trimEnd()}`;
}
