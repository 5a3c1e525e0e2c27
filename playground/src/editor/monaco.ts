// Monaco with its features, and without the languages that it ships.
import "monaco-editor/features/register.all.js";

export * from "monaco-editor/editor.js";
