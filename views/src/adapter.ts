/** Asking the debug adapter. */
import type { Host, Requests } from "./protocol";

/** Rejects once `signal` is aborted, even if the host answers anyway, so that no stale answer is drawn. */
export async function ask<Name extends keyof Requests>(
  host: Host,
  name: Name,
  args: Requests[Name]["args"],
  signal?: AbortSignal,
): Promise<Requests[Name]["body"]> {
  const body = await host.request(`pentaglot/${name}`, args, signal);
  signal?.throwIfAborted();
  return body;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Keeps one request in flight. Of the values that come meanwhile, only the latest is sent. */
export class Latest<T> {
  busy = false;
  private waiting: [T] | undefined;

  constructor(
    private readonly send: (value: T) => Promise<unknown>,
    private readonly fail: (error: unknown) => void,
    private readonly idle?: () => void,
  ) {}

  push(value: T): void {
    this.waiting = [value];
    if (!this.busy) void this.drain();
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.waiting) {
      const [value] = this.waiting;
      this.waiting = undefined;
      await this.send(value).catch(this.fail);
    }
    this.busy = false;
    this.idle?.();
  }
}
