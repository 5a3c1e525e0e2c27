/** The module worker for browsers. */

import { Host } from "./host";
import type { ToWorker } from "./protocol";

const callbacks: (() => void)[] = [];
const channel = new MessageChannel();
channel.port1.onmessage = () => callbacks.shift()?.();

const locate = (name: string) => new URL(`./${name}`, import.meta.url).href;
const host = new Host({
  post: (message) => postMessage(message),
  locate,
  async gunzip(name) {
    const inflated = (await fetch(locate(name))).body?.pipeThrough(new DecompressionStream("gzip"));
    return new Uint8Array(await new Response(inflated).arrayBuffer());
  },
  soon(callback) {
    callbacks.push(callback);
    channel.port2.postMessage(null);
  },
});

// Pyodide fetches its own files. It reports no progress, and only logs some failures.
const plainFetch = fetch;
self.fetch = async (input, options) => {
  const fail = (error: unknown) => host.crash(`Cannot download ${String(input)}: ${String(error)}`);
  try {
    const response = await plainFetch(input, options);
    if (!response.ok) throw new Error(`status ${response.status}`);
    const counter = new WritableStream<Uint8Array>({ write: (chunk) => host.advance(chunk.length) });
    response.clone().body?.pipeTo(counter).catch(fail);
    return response;
  } catch (error) {
    fail(error);
    throw error;
  }
};

self.onmessage = (event: MessageEvent<ToWorker>) => host.take(event.data);
self.onunhandledrejection = (event) => host.crash(event.reason);
