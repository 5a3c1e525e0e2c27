/** Runs one of Pentaglot's cores on Pyodide: what the workers of the browser and of Node share. */

import { loadPyodide, type PyodideAPI } from "pyodide";
import type { PyCallable } from "pyodide/ffi";
import type { Files, FromWorker, Message, Start, ToWorker } from "./protocol";

/** The size of each file that a worker loads, from build.mjs. */
declare const SIZES: Record<string, number>;
/** Pyodide's lock file without its packages, from build.mjs. */
declare const LOCK_FILE: string;

const MEMORY_BYTES = 2 ** 30;
const LISTEN_EVERY_MS = 5;
const PACKS = { dap: ["stdlib.pack", "pentaglot.pack"], lsp: ["stdlib.pack", "pentaglot.pack", "lsp.pack"] };
const PYODIDE_FILES = ["pyodide.asm.wasm", "boot.zip"];

export interface Platform {
  post(message: FromWorker): void;
  /** A file beside the worker, as Pyodide takes it: a URL or a path. */
  locate(name: string): string;
  /** The inflated contents of a file beside the worker. */
  gunzip(name: string): Promise<Uint8Array>;
  /** Calls back after the messages that are waiting, and without a timer's delay. */
  soon(callback: () => void): void;
  /** Hands a waiting message to the host at once, where the platform can. False if there was none. */
  poll?(): boolean;
}

interface Core {
  receive(body: string): void;
  work: PyCallable;
}

export class Host {
  private started?: { python: PyodideAPI; core: Core; suspends: boolean };
  private readonly early: (Message | Files)[] = [];
  private loaded = 0;
  private total = 0;
  private isBusy = false;
  private hasCrashed = false;
  private hasNews = false;
  private listenedAt = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private onArrival?: () => void;

  constructor(private readonly platform: Platform) {}

  take(posted: ToWorker): void {
    if (this.hasCrashed) return;
    try {
      if (posted.kind === "start") this.start(posted).catch((error: unknown) => this.crash(error));
      else if (!this.started) this.early.push(posted);
      else if (posted.kind === "files") this.write(this.started.python, posted.files);
      else {
        this.started.core.receive(JSON.stringify(posted.message));
        this.hasNews = true;
        this.onArrival?.();
        this.wake();
      }
    } catch (error) {
      this.crash(error);
    }
  }

  /** Reports that some more bytes have been downloaded. */
  advance(bytes: number): void {
    if (this.loaded === this.total) return;
    this.loaded = Math.min(this.loaded + bytes, this.total);
    this.platform.post({ kind: "progress", loaded: this.loaded, total: this.total });
  }

  crash(error: unknown): void {
    if (this.hasCrashed) return;
    this.hasCrashed = true;
    this.platform.post({ kind: "crashed", message: error instanceof Error ? error.message : String(error) });
  }

  private async start({ server, mounts = [] }: Start): Promise<void> {
    const { platform } = this;
    const names = PACKS[server];
    this.total = [...PYODIDE_FILES, ...names].reduce((sum, name) => sum + SIZES[name], 0);
    this.advance(0);
    capMemory();
    const packs = Promise.all(names.map((name) => platform.gunzip(name)));
    const [python] = await Promise.all([
      loadPyodide({
        indexURL: platform.locate(""),
        stdLibURL: platform.locate("boot.zip"),
        lockFileContents: LOCK_FILE,
        packageBaseUrl: platform.locate(""),
        stdin: () => null,
        stdout: (text) => this.log(text),
        stderr: (text) => this.log(text),
        async fsInit(FS) {
          FS.mkdir("/packs");
          for (const [index, pack] of (await packs).entries())
            FS.writeFile(`/packs/${names[index]}`, pack, { canOwn: true });
        },
      }),
      packs,
    ]);
    this.advance(this.total);
    for (const { host, guest } of mounts) {
      try {
        python.mountNodeFS(guest, host);
      } catch (error) {
        this.log(`Cannot reach ${host}: ${describe(error)}`);
      }
    }

    const worker = python.pyimport("pentaglot_server.hosts.worker");
    const send = (text: string) => platform.post({ kind: "message", message: JSON.parse(text) });
    const suspends = !platform.poll && "Suspending" in WebAssembly;
    let listen;
    if (platform.poll) listen = (seconds: number) => this.listenByPolling(seconds);
    else if (suspends) listen = worker.suspending((seconds: number) => this.listenBySuspending(seconds));
    const core: Core = worker.start(server, send, listen);
    // Each look-up of a Python attribute makes a proxy, so these two are kept.
    this.started = { python, core: { receive: core.receive, work: core.work }, suspends };
    platform.post({ kind: "ready" });
    for (const posted of this.early.splice(0)) this.take(posted);
  }

  private write({ FS }: PyodideAPI, files: Files["files"]): void {
    for (const [path, text] of Object.entries(files)) {
      try {
        if (text !== null) {
          FS.mkdirTree(path.slice(0, path.lastIndexOf("/") + 1));
          FS.writeFile(path, text);
        } else if (FS.analyzePath(path).exists) FS.unlink(path);
      } catch (error) {
        this.log(`Cannot change ${path}: ${describe(error)}`);
      }
    }
  }

  private wake(): void {
    if (this.isBusy) return;
    this.isBusy = true;
    clearTimeout(this.timer);
    this.platform.soon(() => this.work().catch((error: unknown) => this.crash(error)));
  }

  private async work(): Promise<void> {
    if (!this.started || this.hasCrashed) return;
    const { core, suspends } = this.started;
    this.hasNews = false;
    this.listenedAt = performance.now();
    const seconds: number | undefined = suspends ? await core.work.callPromising() : core.work();
    this.isBusy = false;
    if (seconds === 0 || this.hasNews) this.wake();
    else if (seconds !== undefined) this.timer = setTimeout(() => this.wake(), seconds * 1000);
  }

  private takeNews(): boolean {
    const { hasNews } = this;
    this.hasNews = false;
    return hasNews;
  }

  private listenByPolling(seconds: number): boolean {
    const end = performance.now() + seconds * 1000;
    for (;;) {
      while (this.platform.poll?.());
      const left = end - performance.now();
      if (this.hasNews || left <= 0) return this.takeNews();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.min(left, LISTEN_EVERY_MS));
    }
  }

  private listenBySuspending(seconds: number): boolean | Promise<boolean> {
    const isTooSoon = seconds === 0 && performance.now() - this.listenedAt < LISTEN_EVERY_MS;
    if (this.hasNews || isTooSoon) return this.takeNews();
    return new Promise<void>((resume) => {
      if (seconds === 0) return this.platform.soon(resume);
      this.onArrival = resume;
      this.timer = setTimeout(resume, seconds * 1000);
    }).then(() => {
      clearTimeout(this.timer);
      this.onArrival = undefined;
      this.listenedAt = performance.now();
      return this.takeNews();
    });
  }

  private log(text: string): void {
    this.platform.post({ kind: "log", text });
  }
}

/** Pyodide has no setting for this. When its memory cannot grow, Python raises MemoryError. */
function capMemory(): void {
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (pages: number) {
    if (this.buffer.byteLength + pages * 2 ** 16 > MEMORY_BYTES) throw new RangeError("Out of memory");
    return grow.call(this, pages);
  };
}

/** The file system's errors are not Errors, and have only a number. */
function describe(error: unknown): string {
  return error instanceof Error ? error.message : JSON.stringify(error);
}
