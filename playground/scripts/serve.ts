// A static server for dist/. As a command, it serves on the port in PORT, or 8000.
import { readdirSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

export const DIST = join(import.meta.dirname, "../dist");
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
};

export interface Site {
  port?: number;
  /** The path that the page is under. */
  folder?: string;
  read?: (name: string) => Promise<Buffer | string>;
}

export const builtFiles = () =>
  readdirSync(DIST, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(DIST, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

export const readBuilt = (name: string) => readFile(join(DIST, name));

export async function serve({ port = 0, folder = "/", read = readBuilt }: Site): Promise<[string, Server]> {
  const server = createServer((request, response) => {
    const path = URL.parse(request.url ?? "", "http://localhost")?.pathname ?? "";
    if (!path.startsWith(folder)) return void response.writeHead(404).end();
    const name = path.slice(folder.length) || "index.html";
    read(name).then(
      (body) =>
        response
          .writeHead(200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" })
          .end(body),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen(port, "127.0.0.1", resolve));
  return [`http://127.0.0.1:${(server.address() as AddressInfo).port}${folder}`, server];
}

if (process.argv[1] === import.meta.filename) {
  await serve({ port: Number(process.env.PORT ?? 8000) }).then(
    ([url]) => console.log(`The playground is at ${url}`),
    (error: unknown) => {
      console.error(`${String(error)}. Set PORT to a free port.`);
      process.exitCode = 1;
    },
  );
}
