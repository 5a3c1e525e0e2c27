/** Following a run and moving in it, for the timeline, the history and the output. */
import { ask, Latest, messageOf } from "../adapter";
import { Note } from "../dom";
import type { Host, Status, Timeline } from "../protocol";

const HINTS = {
  running: "Running. Pause to move through the run.",
  paused: "",
  ended: "Debug a program to see its run.",
};

/** `isNew` says that the run has grown or changed, so what was fetched before may be out of date. */
type Listener = (isNew: boolean) => void;

export class Run {
  readonly note = new Note();
  status: Status = "ended";
  /** While a seek is under way, `step` is where it will end. */
  timeline: Timeline = { step: 0, frontier: 0 };
  private isNew = true;
  private pause = new AbortController();
  private readonly seeks: Latest<number>;
  private readonly reads: Latest<AbortSignal>;

  constructor(
    host: Host,
    private readonly changed: Listener,
  ) {
    this.seeks = new Latest(
      (step) => ask(host, "seek", { step }, this.signal),
      this.fail,
      () => this.read(),
    );
    this.reads = new Latest(
      async (signal) => this.receive(await ask(host, "timeline", {}, signal)),
      this.fail,
    );
    this.note.say(HINTS.ended);
  }

  /** Aborted when the program moves on or the view goes. */
  get signal(): AbortSignal {
    return this.pause.signal;
  }

  update(status: Status): void {
    this.status = status;
    this.note.say(HINTS[status]);
    if (status === "paused") {
      this.read();
      return;
    }
    this.pause.abort();
    this.pause = new AbortController();
    this.isNew = true;
    if (status === "ended") this.timeline = { step: 0, frontier: 0 };
    this.changed(false);
  }

  seek(step: number): void {
    if (this.status !== "paused") return;
    this.timeline = { ...this.timeline, step };
    this.seeks.push(step);
    this.changed(false);
  }

  readonly fail = (error: unknown): void => {
    const isCancelled = error instanceof Error && error.name === "AbortError";
    if (this.status === "paused" && !isCancelled) this.note.say(messageOf(error), true);
  };

  dispose(): void {
    this.status = "ended";
    this.pause.abort();
  }

  private read(): void {
    if (this.status === "paused" && !this.seeks.busy) this.reads.push(this.signal);
  }

  private receive(timeline: Timeline): void {
    if (this.seeks.busy) return; // It would pull the slider back from under the pointer.
    const isNew = this.isNew || timeline.frontier !== this.timeline.frontier;
    this.isNew = false;
    this.timeline = timeline;
    this.changed(isNew);
  }
}
