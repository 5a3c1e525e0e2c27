import { registerLanguages } from "./languages.ts";
import * as monaco from "./monaco.ts";

export function createEditor(element: HTMLElement): monaco.editor.IStandaloneCodeEditor {
  self.MonacoEnvironment = {
    getWorker: () => new Worker(new URL("editor.worker.js", import.meta.url), { type: "module" }),
  };
  // Monaco rejects its own pending work when the editor changes files.
  addEventListener("unhandledrejection", (event) => {
    if (event.reason instanceof Error && event.reason.name === "Canceled") event.preventDefault();
  });
  registerLanguages();
  const editor = monaco.editor.create(element, {
    model: null,
    ariaLabel: "Program. Control+M makes Tab leave the editor",
    acceptSuggestionOnEnter: "off",
    automaticLayout: true,
    dropIntoEditor: { enabled: false },
    fixedOverflowWidgets: true,
    fontFamily: getComputedStyle(element).getPropertyValue("--mono"),
    glyphMargin: true,
    inlayHints: { maximumLength: 0, padding: true },
    lineHeight: 1.55,
    minimap: { enabled: false },
    padding: { top: 10, bottom: 10 },
    readOnlyMessage: { value: "A library page cannot be edited." },
    scrollBeyondLastLine: false,
    scrollbar: { useShadows: false, verticalScrollbarSize: 12 },
    "semanticHighlighting.enabled": true,
    stickyScroll: { enabled: false },
    wordBasedSuggestions: "off",
  });
  const narrow = matchMedia("(max-width: 760px)");
  const fit = () =>
    editor.updateOptions(
      narrow.matches
        ? { fontSize: 13, folding: false, lineNumbersMinChars: 2, wordWrap: "on", wrappingIndent: "indent" }
        : { fontSize: 14, folding: true, lineNumbersMinChars: 3, wordWrap: "off" },
    );
  narrow.addEventListener("change", fit);
  fit();
  return editor;
}
