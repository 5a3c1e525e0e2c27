/** The call stack. Choosing a frame shows its statement and its variables. */
import { html, Note } from "../../../../views/src/dom.ts";
import { counted } from "../../../../views/src/numbers.ts";
import type { Session } from "../adapter/session.ts";

export function createStack(session: Session): HTMLElement {
  const list = html("div", { class: "run-frames", role: "group", "aria-label": "Frames" });
  const note = new Note();
  let drawn: unknown;
  session.on("changed", () => {
    const { frames, totalFrames, status } = session;
    if (frames !== drawn) {
      drawn = frames;
      const buttons = frames.map((frame) => {
        const place = html("span", {}, `${frame.source?.name}:${frame.line}`);
        const button = html("button", { type: "button" }, `${frame.name} `, place);
        button.addEventListener("click", () => session.select(frame));
        return button;
      });
      list.replaceChildren(...buttons);
    }
    [...list.children].forEach(
      (button, level) => (button.ariaCurrent = String(frames[level] === session.frame)),
    );
    const more = totalFrames - frames.length;
    if (status !== "paused") note.say("Running. Pause to see the calls.");
    else note.say(more > 0 ? `And ${counted(more, "outer frame")}.` : "");
  });
  return html("div", { class: "pg-view run-stack" }, list, note.element);
}
