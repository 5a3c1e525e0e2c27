export function startWorker(server: "lsp" | "dap"): Worker {
  const worker = new Worker(new URL("runtime/worker.js", import.meta.url), { type: "module", name: server });
  worker.postMessage({ kind: "start", server });
  return worker;
}
