/** A trial run's finding, its way into the debugger, and live values. */
import { inWorkbench, shows } from "./workbench";

const scenario = inWorkbench({
  "share.granite": ":?text\n:?n\n:@top\n:d60,n,each\n:!each\n:vn\n:+top,n,-1\n:!text\n",
  // VS Code would substitute this in a launch configuration.
  "share.in": "${file}\n3\n",
});

scenario("a trial's failure opens in the debugger, and its values can be shown", async (code) => {
  await code.open("share.granite");
  await code.editor.locator(".squiggly-error").first().waitFor();
  await code.command("Pentaglot: Toggle Live Values");
  await shows(code.editor, /«\s4×\s·\seach\s→\s60\s»|«\s3×\s·\sn\s→\s0\s»/);
  await code.goTo(4, 3);
  await code.page.keyboard.press("Control+.");
  await shows(code.page.locator(".action-widget"), /Debug the trial run at this moment/);
  await code.page.keyboard.press("Enter");
  await code.stopsAt(4);
  await code.showsVariable(/each.*60/);
  await code.showsVariable(/text.*\$\{file\}/);
});
