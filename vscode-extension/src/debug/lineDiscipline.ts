/** Line editing and type-ahead for a debugged program's input. Knows nothing of VS Code. */

/** The arguments of the adapter's `pentaglot/input` request. */
export type Input = { text: string } | { end: true };

const END_OF_INPUT = "\x04";
const ERASE_LINE = "\x15";
const ERASE_WORD = "\x17";
const BACKSPACES = ["\x7f", "\b"];

/** An escape sequence, such as an arrow key's, or else one character. */
// eslint-disable-next-line no-control-regex
const KEY = /\x1b(?:\[[0-?]*[ -/]*[@-~]|O.)|[^]/gu;
const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\uff01-\uff60]/u;

/** A terminal's line discipline. Keys wait until the program reads, since only then is it known how it reads. */
export class LineDiscipline {
  private keys: string[] = [];
  private line = "";
  private wanted: "line" | "key" | undefined;

  constructor(
    private readonly echo: (text: string) => void,
    private readonly send: (input: Input) => void,
  ) {}

  type(data: string): void {
    this.keys = this.keys.concat(data.replace(/\r\n?/g, "\n").match(KEY) ?? []);
    this.take();
  }

  read(singleKey: boolean): void {
    this.wanted = singleKey ? "key" : "line";
    this.take();
  }

  reset(): void {
    this.keys = [];
    this.line = "";
    this.wanted = undefined;
  }

  private take(): void {
    let key;
    while (this.wanted && (key = this.keys.shift()) !== undefined) {
      if (key === END_OF_INPUT && !this.line) this.give({ end: true });
      else if (this.wanted === "key") this.give({ text: key });
      else this.edit(key);
    }
  }

  private edit(key: string): void {
    if (key === END_OF_INPUT) this.give({ text: this.line });
    else if (key === ERASE_LINE) this.erase(/.*$/su);
    else if (key === ERASE_WORD) this.erase(/\S*\s*$/u);
    else if (BACKSPACES.includes(key)) this.erase(/.\p{M}*$/su);
    else if (key === "\n") {
      this.echo(key);
      this.give({ text: this.line + key });
    } else if (key === "\t" || !/^\p{Cc}/u.test(key)) {
      this.line += key;
      this.echo(key === "\t" ? " " : key); // A real tab's width would be unknown when it is erased.
    }
  }

  private erase(ending: RegExp): void {
    const erased = ending.exec(this.line)?.[0] ?? "";
    this.line = this.line.slice(0, this.line.length - erased.length);
    for (const character of erased.replace(/\p{M}/gu, "")) {
      this.echo("\b \b".repeat(WIDE.test(character) ? 2 : 1));
    }
  }

  private give(input: Input): void {
    this.wanted = undefined;
    this.line = "";
    this.send(input);
  }
}
