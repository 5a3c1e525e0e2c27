/** The present run: starting, moving and stopping it, and telling the page's parts what it does. */
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { messageOf } from "../../../../views/src/adapter.ts";
import type { Screen, Status } from "../../../../views/src/protocol.ts";
import { Client } from "./client.ts";

/** The adapter's launch arguments. */
export interface Launch {
  program: string;
  noDebug: boolean;
  defaultDialect?: string;
  seed?: number;
  stdin?: string;
  stopAtStep?: number;
}

export type Move = "continue" | "reverseContinue" | "next" | "stepIn" | "stepOut" | "stepBack";

interface Events {
  /** All that is left of the last run should go. */
  cleared: undefined;
  /** The status, the stop or the chosen frame is another. */
  changed: undefined;
  /** The program is loaded and about to start. It waits for what the listeners return. */
  configuring: undefined;
  /** Something that the user asked for has failed. */
  failed: string;
  output: Dap.OutputEvent["body"];
  "pentaglot/awaitingInput": { singleKey: boolean };
  "pentaglot/rejected": { path: string; line: number; column: number };
  "pentaglot/screen": Screen;
}

const THREAD = { threadId: 1 };
const MOST_FRAMES = 200;
/** A step that ends sooner than this never shows as running, so that nothing flickers. */
const QUICK_STEP_MS = 250;

export class Session {
  status: Status = "ended";
  launch: Launch | undefined;
  /** Why it is paused. */
  stop: Dap.StoppedEvent["body"] | undefined;
  frames: Dap.StackFrame[] = [];
  totalFrames = 0;
  frame: Dap.StackFrame | undefined;
  /** How the last run ended, in words. */
  outcome = "";
  /** The files whose text is no longer the one that runs. */
  readonly edited = new Set<string>();
  /** Started when it is first wanted, so as not to slow the language server's start. */
  private client: Client | undefined;
  /** Settles when the client is free of the last run or rehearsal. */
  private released = Promise.resolve();
  /** Aborted when a run is asked for. */
  private idle = new AbortController();
  /** The files as the worker has them. */
  private texts: Record<string, string> = {};
  /** Count the runs and the stops, so that a late answer about an earlier one is dropped. */
  private runs = 0;
  private stops = 0;
  private isLoaded = false;
  private isMoving = false;
  private nextMove: Move | undefined;
  private slowStep: number | undefined;
  private readonly listeners = new Map<string, ((body: never) => unknown)[]>();

  constructor(
    private readonly startWorker: () => Worker,
    private readonly readFiles: () => Record<string, string>,
  ) {}

  get isDebugging(): boolean {
    return this.status !== "ended" && this.launch?.noDebug === false;
  }

  get isStarting(): boolean {
    return this.status === "running" && !this.isLoaded;
  }

  on<Name extends keyof Events>(name: Name, listener: (body: Events[Name]) => unknown): void {
    this.listeners.set(name, [...(this.listeners.get(name) ?? []), listener]);
  }

  request<Body = unknown>(command: string, args?: object, signal?: AbortSignal): Promise<Body> {
    if (!this.client || !this.isLoaded) return Promise.reject(new Error("No program is running."));
    return this.client.request(command, args, signal);
  }

  readonly fail = (error: unknown): void => {
    if (this.status !== "ended") this.emit("failed", messageOf(error));
  };

  /** Has the worker get ready for a run in this language, in the time until one is asked for. */
  prepare(language: string): void {
    if (this.status !== "ended") return;
    this.client ??= new Client(this.startWorker());
    const { signal } = this.idle;
    this.released = this.released.then(() => this.client?.rehearse(language, signal));
  }

  /** Takes the place of any other run. */
  async start(launch: Launch): Promise<void> {
    this.clear();
    this.idle.abort();
    this.idle = new AbortController();
    const run = ++this.runs;
    this.launch = launch;
    this.show("running");
    await this.released;
    if (run !== this.runs) return;
    if (!this.client || this.client.isClosed) this.client = new Client(this.startWorker());
    try {
      await this.load(this.client, launch, () => run === this.runs);
    } catch (error) {
      if (run !== this.runs) return;
      this.fail(error);
      this.end("Could not start");
    }
  }

  clear(): void {
    this.end("");
    this.outcome = "";
    this.launch = undefined;
    this.edited.clear();
    this.emit("cleared", undefined);
    this.emit("changed", undefined);
  }

  noticeEdits(): void {
    if (!this.isDebugging) return;
    const texts = this.readFiles();
    this.edited.clear();
    for (const [path, text] of Object.entries(this.texts)) if (texts[path] !== text) this.edited.add(path);
  }

  end(outcome: string): void {
    if (this.status === "ended") return;
    this.runs++;
    this.isLoaded = this.isMoving = false;
    this.nextMove = undefined;
    this.outcome = outcome;
    const { client } = this;
    if (client?.listener) {
      this.released = client.disconnect().then(() => {
        // One that never loaded is tried again only when the user asks.
        if (client.isClosed && client.isReady) this.client = new Client(this.startWorker());
      });
    }
    this.show("ended");
  }

  /** A move that is asked for during a step follows it. One that is asked for while running pauses first. */
  move(move: Move): void {
    if (!this.isDebugging || !this.isLoaded) return;
    if (this.isMoving) {
      this.nextMove = move;
      if (this.status === "running") this.pause();
      return;
    }
    this.isMoving = true;
    this.stops++;
    const isStep = move !== "continue" && move !== "reverseContinue";
    if (isStep) this.slowStep = window.setTimeout(() => this.show("running"), QUICK_STEP_MS);
    else this.show("running");
    this.request(move, THREAD).catch(this.fail);
  }

  pause(): void {
    this.request("pause", THREAD).catch(this.fail);
  }

  select(frame: Dap.StackFrame | undefined): void {
    this.frame = frame;
    this.emit("changed", undefined);
  }

  private async load(client: Client, launch: Launch, isWanted: () => boolean): Promise<void> {
    const files = this.readFiles();
    client.listener = {
      event: (name, body) => this.receive(name, body),
      crashed: (reason) => {
        this.fail(`The interpreter crashed: ${reason}`);
        this.end("Crashed");
      },
    };
    client.writeFiles({
      ...Object.fromEntries(Object.keys(this.texts).map((path) => [path, null])),
      ...files,
    });
    this.texts = files;
    await client.request("initialize", { adapterID: "pentaglot" });
    if (!isWanted()) return;
    const launched = client.request("launch", {
      terminal: true,
      stopOnExit: true,
      clock: "default",
      ...launch,
    });
    // A launch that succeeds is answered only after `configurationDone`, but answers come in order.
    await Promise.race([launched, client.request("threads")]);
    if (!isWanted()) return;
    this.isLoaded = this.isMoving = true;
    await Promise.all(this.emit("configuring", undefined));
    if (!isWanted()) return;
    this.emit("changed", undefined);
    await client.request("configurationDone");
  }

  private receive(name: string, body: unknown): void {
    if (name === "stopped") this.arrive(body as Dap.StoppedEvent["body"]).catch(this.fail);
    else if (name === "exited") {
      const { exitCode } = body as Dap.ExitedEvent["body"];
      this.end(exitCode === 0 ? "Finished" : "Failed");
    } else {
      if (name === "pentaglot/awaitingInput") this.show("running");
      this.emit(name as keyof Events, body as never);
      if (name === "pentaglot/rejected") this.end("The program has an error");
    }
  }

  private async arrive(stop: Dap.StoppedEvent["body"]): Promise<void> {
    const [run, number, { nextMove }] = [this.runs, ++this.stops, this];
    clearTimeout(this.slowStep);
    this.isMoving = false;
    this.nextMove = undefined;
    // Going on from the end would close the session, which a key that is held down should not do.
    const isAtEnd = stop.reason === "exit" || stop.reason === "exception";
    if (nextMove && (!isAtEnd || nextMove === "stepBack" || nextMove === "reverseContinue")) {
      this.move(nextMove);
      return;
    }
    const trace = await this.request<Dap.StackTraceResponse["body"]>("stackTrace", {
      ...THREAD,
      levels: MOST_FRAMES,
    });
    if (run !== this.runs || number !== this.stops) return;
    this.status = "paused";
    this.stop = stop;
    this.frames = trace.stackFrames;
    this.totalFrames = trace.totalFrames ?? 0;
    this.select(this.frames[0]);
  }

  private show(status: "running" | "ended"): void {
    clearTimeout(this.slowStep);
    this.status = status;
    this.stop = undefined;
    this.frames = [];
    this.select(undefined);
  }

  private emit<Name extends keyof Events>(name: Name, body: Events[Name]): unknown[] {
    return (this.listeners.get(name) ?? []).map((listener) => listener(body as never));
  }
}
