/** The flow graph. It comes from the paused run, or else from the language server. */
import { Latest, messageOf } from "../../../../views/src/adapter.ts";
import { type Graph, type Host, mountFlowGraph } from "../../../../views/src/index.ts";
import * as monaco from "../../editor/monaco.ts";
import type { App } from "../../app.ts";
import type { Session } from "../adapter/session.ts";

/** The most blocks to lay out at once. A larger program shows the part near the cursor or the present statement. */
const LIMIT = 120;
const PAUSE_MS = 100;

/** Gives the function that brings it up to date, which does nothing while it is hidden. */
export function followFlowGraph(
  element: HTMLElement,
  host: Host,
  { editor, files, lsp }: App,
  session: Session,
): () => void {
  const view = mountFlowGraph(element, host);
  let leader: "cursor" | "run" = "cursor";

  async function fetch(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const [model, position] = [editor.getModel(), editor.getPosition()];
    if (!model || !position || !element.checkVisibility()) return;
    const cursor = { path: model.uri.path, line: position.lineNumber };
    if (session.status === "paused" && session.edited.size === 0) {
      const graph = await session
        .request<Graph>("pentaglot/flowGraph", { limit: LIMIT })
        .catch(() => undefined);
      const hasCursor = graph?.blocks.some(
        ({ path, line, endLine }) =>
          path === cursor.path &&
          (graph.blocks.length === graph.total || (line <= cursor.line && cursor.line <= endLine)),
      );
      if (graph && (leader === "run" || hasCursor)) {
        view.update({
          graph,
          cursor,
          execution: graph.blocks.find(({ id }) => id === graph.current) ?? null,
        });
        return;
      }
    }
    const graph = await lsp.request<Graph | { error: string }>("pentaglot/flowGraph", {
      textDocument: { uri: model.uri.toString() },
      position: { line: position.lineNumber - 1, character: position.column - 1 },
      limit: LIMIT,
    });
    if ("blocks" in graph) for (const block of graph.blocks) block.path = monaco.Uri.parse(block.path).path;
    view.update({ graph, cursor, execution: null });
  }

  const reads = new Latest<void>(fetch, (error) => view.update({ graph: { error: messageOf(error) } }));
  const refresh = (next = leader) => {
    leader = next;
    if (element.checkVisibility()) reads.push();
  };
  editor.onDidChangeCursorPosition(() => refresh("cursor"));
  files.onChange(() => refresh());
  session.on("changed", () => refresh("run"));
  return refresh;
}
