// The first language server. index.html runs this by itself, so that Python loads while the editor's bundle does.
import { startWorker } from "./workers.ts";

export const worker = startWorker("lsp");
/** The worker's events, until the client takes it over. */
export const missed: (MessageEvent | ErrorEvent)[] = [];
worker.onmessage = worker.onerror = (event: MessageEvent | ErrorEvent) => missed.push(event);
