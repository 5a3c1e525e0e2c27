/** The worker for node:worker_threads. Give it `resourceLimits: { stackSizeMb: 64 }`, for deep programs. */

import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import { gunzip } from "node:zlib";
import { Host } from "./host";
import type { ToWorker } from "./protocol";

if (!parentPort) throw new Error("This script runs only in a worker thread.");
const port = parentPort;

const locate = (name: string) => fileURLToPath(new URL(`./${name}`, import.meta.url));
const host: Host = new Host({
  post: (message) => port.postMessage(message),
  locate,
  gunzip: async (name) => promisify(gunzip)(await readFile(locate(name))),
  soon: (callback) => setImmediate(callback),
  poll() {
    const received = receiveMessageOnPort(port);
    if (received) host.take(received.message as ToWorker);
    return received !== undefined;
  },
});

port.on("message", (posted: ToWorker) => host.take(posted));
process.on("uncaughtException", (error) => host.crash(error));
