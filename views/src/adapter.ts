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
