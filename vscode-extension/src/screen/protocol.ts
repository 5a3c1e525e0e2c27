/** The messages between the extension and the screen's page. */
export type { Screen, Status, ScreenState as ToPage } from "../../../views/src/protocol";

/** Each but `ready` goes on to the adapter. */
export type FromPage = "ready" | { command: string; args: object | undefined };
