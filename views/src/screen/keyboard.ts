/** The screen's keyboard input. */

export type KeyPress = Pick<KeyboardEvent, "code" | "ctrlKey" | "metaKey" | "shiftKey">;

/** The palette, the debugger's keys and the key that moves between parts of the window. */
const EDITOR_KEYS = new Set(["F1", "F5", "F6", "F9", "F10", "F11"]);

/** Decides which keys are the program's, and remembers those that are down. */
export class Keyboard {
  private readonly held = new Set<string>();

  constructor(private readonly send: (code: string, down: boolean) => void) {}

  /** Whether the program took the key. If not, it is the editor's. */
  press({ code, ctrlKey, metaKey, shiftKey }: KeyPress): boolean {
    const isShortcut = metaKey || (ctrlKey && !code.startsWith("Control"));
    if (isShortcut || EDITOR_KEYS.has(code) || (shiftKey && code === "Tab")) return false;
    this.held.add(code);
    this.send(code, true);
    return true;
  }

  release(code: string): void {
    if (this.held.delete(code)) this.send(code, false);
  }

  /** A key that is let go while the focus is elsewhere sends no event, and would stay down for ever. */
  releaseAll(): void {
    for (const code of this.held) this.release(code);
  }
}
