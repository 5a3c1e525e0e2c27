/** The flow graph. It comes from the paused run, or else from the language server. */
import { Latest, messageOf } from "../../../../views/src/adapter.ts";
import {
  type Block,
  type Graph,
  type Host,
  mountFlowGraph,
  type Place,
} from "../../../../views/src/index.ts";
import * as monaco from "../../editor/monaco.ts";
import type { App } from "../../app.ts";
import type { Session } from "../adapter/session.ts";

/** The most blocks to lay out at once. A larger program shows the part near the cursor or the present statement. */
const LIMIT = 120;
const PAUSE_MS = 100;

interface Cursor {
  uri: string;
  cursor: Place;
  column: number;
}

/** Gives the function that brings it up to date, which does nothing while it is hidden. */
export function followFlowGraph(
  element: HTMLElement,
  host: Host,
  { editor, files, lsp }: App,
  session: Session,
): () => void {
  const view = mountFlowGraph(element, host);
  let leader: "cursor" | "run" = "cursor";
  let showsRun = false;
  const fail = (error: unknown) => view.update({ graph: { error: messageOf(error) } });

  // The server has a queue of its own, so that a run's graph never waits for it to load.
  const serverReads = new Latest<Cursor>(async ({ uri, cursor, column }) => {
    const graph = await lsp.request<Graph | { error: string }>("pentaglot/flowGraph", {
      textDocument: { uri },
      position: { line: cursor.line - 1, character: column - 1 },
      limit: LIMIT,
    });
    if ("blocks" in graph) for (const block of graph.blocks) block.path = monaco.Uri.parse(block.path).path;
    if (!showsRun) view.update({ graph, cursor });
  }, fail);

  /** Undefined if the text has been edited, or the cursor has moved out of the part that the run gives. */
  async function graphOfRun({ path, line }: Place): Promise<Graph | undefined> {
    if (session.status !== "paused" || session.edited.size > 0) return undefined;
    const graph = await session
      .request<Graph>("pentaglot/flowGraph", { limit: LIMIT })
      .catch(() => undefined);
    const isWhole = graph?.blocks.length === graph?.total;
    const hasCursor = (block: Block) =>
      block.path === path && (isWhole || (block.line <= line && line <= block.endLine));
    return leader === "run" || graph?.blocks.some(hasCursor) ? graph : undefined;
  }

  const reads = new Latest<void>(async () => {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const [model, position] = [editor.getModel(), editor.getPosition()];
    if (!model || !position) return;
    const cursor = { path: model.uri.path, line: position.lineNumber };
    const graph = await graphOfRun(cursor);
    showsRun = graph !== undefined;
    view.update({ graph, cursor, execution: graph?.blocks.find(({ id }) => id === graph.current) ?? null });
    if (!graph) serverReads.push({ uri: model.uri.toString(), cursor, column: position.column });
  }, fail);
  const refresh = (next = leader) => {
    leader = next;
    if (element.checkVisibility()) reads.push();
  };
  editor.onDidChangeCursorPosition(() => refresh("cursor"));
  files.onChange(() => refresh());
  session.on("changed", () => refresh("run"));
  return refresh;
}
