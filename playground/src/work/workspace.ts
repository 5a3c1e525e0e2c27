import * as monaco from "../editor/monaco.ts";
import type { Change, Files } from "../app.ts";
import { type Breakpoint, breakpointsOf, placeBreakpoints } from "./breakpoints.ts";
import { isProgram, languageOf, type File, type Program, type SavedBreakpoint } from "./program.ts";

type Model = monaco.editor.ITextModel;

export const FOLDER = "/work/";
export const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** The open program: a Monaco model for each file, and which of them the editor shows. */
export class Workspace implements Files {
  active = "";
  private models: Model[] = [];
  private chosenDialect: string | undefined;
  private lastProgram = "";
  private readonly listeners: ((change: Change) => void)[] = [];
  private readonly breakpointListeners: (() => void)[] = [];
  private readonly views = new WeakMap<Model, monaco.editor.ICodeEditorViewState | null>();

  constructor(private readonly editor: monaco.editor.IStandaloneCodeEditor) {}

  get names(): string[] {
    return this.models.map(({ uri }) => nameOf(uri.path));
  }

  get main(): string {
    if (this.model(this.lastProgram)) return this.lastProgram;
    return FOLDER + (this.names.find(isProgram) ?? this.names.find(languageOf) ?? "");
  }

  get language(): string {
    return languageOf(this.main)?.id ?? "";
  }

  get dialect(): string | undefined {
    return languageOf(this.main)?.dialects.find((dialect) => dialect === this.chosenDialect);
  }

  set dialect(dialect: string | undefined) {
    this.chosenDialect = dialect;
    this.emit("dialect");
  }

  get program(): Program {
    const files = this.models.map((model) => ({ name: nameOf(model.uri.path), text: model.getValue() }));
    return { files, dialect: this.dialect, breakpoints: this.breakpoints };
  }

  private get breakpoints(): SavedBreakpoint[] {
    return this.models.flatMap((model) =>
      breakpointsOf(model).map(({ line, condition }) => ({ file: nameOf(model.uri.path), line, condition })),
    );
  }

  private set breakpoints(breakpoints: SavedBreakpoint[]) {
    for (const model of this.models) {
      const own = breakpoints.filter(({ file }) => file === nameOf(model.uri.path));
      placeBreakpoints(
        model,
        own.map(({ line, condition }) => ({ line, condition })),
      );
    }
  }

  setBreakpoints(model: Model, breakpoints: Breakpoint[]): void {
    const before = JSON.stringify(this.breakpoints);
    placeBreakpoints(model, breakpoints);
    if (JSON.stringify(this.breakpoints) !== before)
      for (const listener of this.breakpointListeners) listener();
  }

  /** Called when one is set, changed or removed, but not when an edit moves it. */
  onBreakpoints(listener: () => void): void {
    this.breakpointListeners.push(listener);
  }

  texts(): Record<string, string> {
    return Object.fromEntries(this.models.map((model) => [model.uri.path, model.getValue()]));
  }

  model(path: string): Model | undefined {
    return this.models.find(({ uri }) => uri.path === path);
  }

  onChange(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }

  open(path: string, line?: number): void {
    const model = this.model(path);
    if (!model) return;
    this.show(model);
    if (line === undefined) return;
    this.editor.setPosition({ lineNumber: line, column: 1 });
    this.editor.revealLineInCenterIfOutsideViewport(line);
  }

  /** Shows a file or a library page, where it was left. */
  show(model: Model): void {
    if (this.editor.getModel() === model) return;
    this.attach(model);
    this.emit("active");
  }

  load({ files, dialect, breakpoints = [] }: Program): void {
    for (const model of this.models) model.dispose();
    this.models = files.map((file) => this.create(file));
    this.breakpoints = breakpoints;
    this.chosenDialect = dialect;
    this.lastProgram = "";
    this.attach(this.model(this.main));
    this.emit("program");
  }

  /** Takes on a later state of the same program, as edits that can be undone. */
  update(program: Program): void {
    if (program.files.map(({ name }) => name).join("/") !== this.names.join("/")) {
      this.load(program);
      return;
    }
    for (const { name, text } of program.files) {
      const model = this.model(FOLDER + name);
      if (!model || model.getValue() === text) continue;
      model.pushStackElement();
      model.pushEditOperations(null, [{ range: model.getFullModelRange(), text }], () => null);
    }
    this.breakpoints = program.breakpoints ?? [];
    if (program.dialect !== this.dialect) this.dialect = program.dialect;
  }

  add(file: File): void {
    this.splice(this.models.length, file);
  }

  rename(from: string, name: string): void {
    this.splice(this.names.indexOf(from), { name, text: this.model(FOLDER + from)?.getValue() ?? "" });
  }

  delete(name: string): void {
    this.splice(this.names.indexOf(name));
  }

  private splice(index: number, file?: File): void {
    if (index < 0) return;
    const added = file ? [this.create(file)] : [];
    const [removed] = this.models.splice(index, 1, ...added);
    if (added[0] && removed) placeBreakpoints(added[0], breakpointsOf(removed));
    this.attach(added[0] ?? this.model(this.main));
    removed?.dispose();
    this.emit("files");
    this.emit("active");
  }

  private create({ name, text }: File): Model {
    const language = languageOf(name);
    const model = monaco.editor.createModel(text, language?.id, monaco.Uri.file(FOLDER + name));
    model.updateOptions({ tabSize: 2, indentSize: 2, insertSpaces: true });
    if (language?.options.detectIndentation !== false) model.detectIndentation(true, 2);
    model.onDidChangeContent(() => this.emit("text"));
    return model;
  }

  private attach(model: Model | undefined): void {
    const before = this.editor.getModel();
    if (!model) return;
    if (before) this.views.set(before, this.editor.saveViewState());
    const { path } = model.uri;
    const isFile = this.models.includes(model);
    if (isFile) this.active = path;
    if (isFile && isProgram(path)) this.lastProgram = path;
    this.editor.setModel(model);
    this.editor.restoreViewState(this.views.get(model) ?? null);
    this.editor.updateOptions({
      readOnly: !isFile,
      formatOnType: languageOf(path)?.options.formatOnType ?? false,
    });
  }

  private emit(change: Change): void {
    for (const listener of this.listeners) listener(change);
  }
}
