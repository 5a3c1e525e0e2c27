/** The main job, in each language. Every program prints 42, and holds 41 in `total` at `stop`. */
import { inWorkbench, shows } from "./workbench";

interface Case {
  extension: string;
  lines: string[];
  stop: number;
  hover: [line: number, column: number, RegExp];
  /** A line with a mistake, and its code. */
  mistake: [string, RegExp];
}

const CASES: Record<string, Case> = {
  Snowflake: {
    extension: "sn",
    lines: ["02 01 total", "12 01 41", "37 01", "03 00 01"],
    stop: 3,
    hover: [4, 1, /<< OUT total/],
    mistake: ["20 09", /undefined-label/],
  },
  Granite: {
    extension: "granite",
    lines: [":>41,total", ":atotal,1,total", ":!total"],
    stop: 2,
    hover: [2, 2, /total = total \+ 1/],
    mistake: [":<nowhere", /undefined-label/],
  },
  Pongo: {
    extension: "pgo",
    lines: ["short total = 41;", "total = total + 1;", "println total;"],
    stop: 2,
    hover: [1, 15, /0x0*29/],
    mistake: ["goto nowhere;", /undefined-label/],
  },
  "Blizzard 4": {
    extension: "b4",
    lines: ["let u16 total = 41", "total++", "sys.print_u16(total)"],
    stop: 2,
    hover: [2, 2, /u16 total/],
    mistake: ["total = true", /invalid-type/],
  },
  KNL: {
    extension: "k",
    lines: ["var total; 41 total $;", "1 total @ + total $;", "print total;"],
    stop: 2,
    hover: [3, 8, /var total/],
    mistake: ["goto nowhere;", /undefined-label/],
  },
};

const scenario = inWorkbench({
  ...Object.fromEntries(Object.values(CASES).map((c) => [`count.${c.extension}`, `${c.lines.join("\n")}\n`])),
  // `python -m` would import these in place of the library's modules.
  "json.py": "raise SystemExit(9)",
  "argparse.py": "raise SystemExit(9)",
});

for (const [title, { extension, lines, stop, hover, mistake }] of Object.entries(CASES)) {
  scenario(`${title}: hover, run, breakpoint and diagnostic`, async (code) => {
    await code.open(`count.${extension}`);
    await code.lens("Run file").waitFor();
    await code.showsHover(...hover);

    await code.lens("Run file").click();
    if (extension === "b4") {
      await shows(code.terminal, /^42\b/);
      await code.toolbar.waitFor({ state: "hidden" });
    } else {
      await shows(code.terminal, /^42 Finished with exit code 0\./);
    }

    await code.toggleBreakpoint(stop);
    await code.lens("Debug file").click();
    await code.stopsAt(stop);
    await code.showsVariable(/total ?[=:] ?41\b/);
    await shows(code.editor.locator(".view-lines"), /total = 41/);
    await code.press("Continue");
    await code.toolbar.waitFor({ state: "hidden" });

    await code.goTo(lines.length + 1);
    await code.type(mistake[0]);
    await code.editor.locator(".squiggly-error, .squiggly-warning").first().waitFor();
    await code.command("Problems: Focus on Problems View");
    await shows(code.page.locator(".markers-panel"), mistake[1]);
  });
}
