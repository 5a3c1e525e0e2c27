"""The state of a shell: the entries so far, and what they were given as input.

Each entry runs as the end of one growing program, after a silent replay of the earlier ones. So labels,
functions and memory carry over in every language, and an entry that fails is simply left out.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import preview, printable
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Note
from pentaglot_analyzers.text.source import Source, Span, apply_edits
from pentaglot_interpreters.debugger.expressions import syntax
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.devices import Devices, RunWarning
from pentaglot_interpreters.executor import Executor, ExitReason
from pentaglot_interpreters.inspection import Scope, Variable
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import Program, StepKind
from pentaglot_interpreters.registry import inspector_of, lower
from pentaglot_server.cli.messages import complain, emit, say
from pentaglot_server.cli.terminal.console import Console
from pentaglot_server.cli.terminal.streams import is_terminal

_NAME = "<shell>"
_MOST_ITEMS = 20
# Quoted text, which is skipped, or a line number that names no other file.
_LINE_MENTION = re.compile(r"`[^`]*`|\bline (\d+)\b(?! of )")


class _ReplayingConsole(Console):
    """A console that is silent, and repeats the earlier input, until it `is_live`."""

    def __init__(
        self, program: Program, earlier_input: Sequence[bytes], show: Callable[[Sequence[Diagnostic]], None]
    ) -> None:
        super().__init__(program)
        self.is_live = False
        self.is_mid_line = self.has_written = False
        self.input = list(earlier_input)
        self._reads = 0
        self._show = show

    def write(self, data: bytes) -> None:
        if self.is_live and data:
            self.is_mid_line = not data.endswith(b"\n")
            self.has_written = True
            super().write(data)

    def read(self, single_key: bool) -> bytes:
        if self._reads == len(self.input):
            self.wait(0)
            # Entries and input may share one pipe, so no more than a line is taken from it.
            is_key = single_key and is_terminal(sys.stdin)
            self.input.append(super().read(True) if is_key else sys.stdin.buffer.readline())
        self._reads += 1
        return self.input[self._reads - 1]

    def wait(self, seconds: float) -> None:
        if self.is_live:
            super().wait(seconds)

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        if is_new and self.is_live:
            self._show([warning.at(self._program.span(warning.position))])


class ShellSession:
    """The entries that a shell has accepted, as one program."""

    def __init__(self, language: Language, dialect: str | None, seed: int | None) -> None:
        self.entries: list[str] = []
        self.is_mid_line = False
        self._analysis = Analysis(language, Source("", _NAME), dialect=dialect)
        self._seed = int.from_bytes(os.urandom(8)) if seed is None else seed
        self._input: Sequence[bytes] = ()
        self._executor: Executor | None = None
        # Twice, since a failed test may skip one statement.
        self._ending = f"{language.no_op}\n" * 2

    def is_unfinished(self, entry: str) -> bool:
        return self._with(entry).model.is_unfinished() and not (self._echo(entry) or self._value(entry))

    def completions(self, above: str, line: str) -> list[str]:
        """What `line` might grow into, after the lines `above` of an unfinished entry."""
        analysis = self._with(above + line)
        cursor = analysis.source.end.start
        by_text, by_name = [], []
        for item in analysis.completions(cursor):
            text = item.label if item.is_snippet and item.text.startswith(item.label) else item.text
            if item.span.line == cursor.line and not (item.is_snippet and text is item.text):
                kept, typed = line[: item.span.column], line[item.span.column :]
                words = (item.keywords or item.label).lower().split()
                if text.startswith(typed):
                    by_text.append(kept + text)
                elif any(word.startswith(typed.lower()) for word in words):
                    by_name.append(kept + text)
        # Several that do not start as typed would make the line editor drop what was typed.
        return list(dict.fromkeys(by_text)) or (by_name if len(by_name) == 1 else [])

    def scopes(self) -> Sequence[Scope]:
        return _scopes(self._executor) if self._executor else ()

    def enter(self, entry: str) -> bool:
        """Runs an entry, and tells whether it ended the program. One with problems leaves no trace."""
        self.is_mid_line = False
        if value := self._value(entry):
            if isinstance(value, RequestError):
                say(str(value))
            else:
                emit(text_of(value) + "\n")
            return False
        entry, stack = self._echo(entry) or entry, self._stack()
        first_line = len(self._analysis.source.lines) - 1
        is_open = not entry.rstrip().endswith(";")
        entry, analysis = self._analysed(entry)
        if problems := [*analysis.compile_errors, *analysis.load_warnings]:
            self._show(entry, problems)
            return False
        program = lower(analysis)
        console = _ReplayingConsole(program, self._input, partial(self._show, entry))
        executor = Executor(program, Devices(console, seed=self._seed))
        ending_lines = self._ending.count("\n")
        try:
            if self._executor:
                _run_to_line(executor, analysis.source, first_line - ending_lines)
                if reason := self._difference(analysis, executor):
                    span = analysis.source.line_span(first_line)
                    self._show(entry, [rules.CHANGES_THE_PAST.at(span, reason)])
                    return False
            console.is_live = True
            stop = _run_to_line(executor, analysis.source, first_line + entry.count("\n"))
        except Fault as fault:
            self._show(entry, [fault.at(program.span(executor.machine.position))])
            return False
        finally:
            self.is_mid_line = console.is_mid_line
        self.entries.append(entry)
        self._analysis, self._input, self._executor = analysis, console.input, executor
        left = self._stack()
        if is_open and left and left != stack[-len(left) :] and not console.has_written:
            emit(left[0] + "\n")
        return stop is ExitReason.FINISHED

    def _stack(self) -> list[str]:
        return [text_of(item) for scope in self.scopes() if scope.is_stack for item in scope.variables]

    def _errors(self, entry: str) -> list[str]:
        """The codes of the errors that keep an entry from running as a statement."""
        analysis = self._analysed(entry)[1]
        return [error.code for error in (*analysis.compile_errors, *analysis.load_warnings)]

    def _analysed(self, entry: str) -> tuple[str, Analysis]:
        analysis = self._with(entry + self._ending)
        if analysis.compile_errors and (completed := self._completed(entry)):
            return completed, self._with(completed + self._ending)
        return entry, analysis

    def _echo(self, entry: str) -> str | None:
        """The statement that prints an entry, if that is an expression or a call with a result."""
        text, echoes = entry.strip(), self._analysis.language.echoes
        if not echoes or "\n" in text:
            return None
        is_statement = rules.SYNTAX_ERROR.code not in self._errors(entry)
        if is_statement and not text.endswith(")"):
            return None
        statements = [echo.format(text.removesuffix(";")) + "\n" for echo in echoes]
        for statement in statements:
            analysis = self._with(statement + self._ending)
            if not analysis.compile_errors and not analysis.model.misreads_echo():
                return statement
        # What is wrong inside an expression helps more than that it is no statement.
        is_expression = not is_statement and rules.SYNTAX_ERROR.code not in self._errors(statements[0])
        return statements[0] if is_expression else None

    def _value(self, entry: str) -> Variable | RequestError | None:
        """The variable that an entry names. Where the language has no expressions, the debugger's serve."""
        text, evaluator = entry.strip(), Evaluator(self.scopes())
        node = None
        try:
            node = None if text in evaluator.variables else syntax.parse(text)
            if node is None:
                return evaluator.evaluate(text)
            is_ours = isinstance(node, syntax.Index | syntax.Member) or not self._analysis.language.echoes
            if is_ours and not isinstance(node, syntax.Literal) and self._errors(entry):
                return evaluator.variable(node)
        except RequestError as error:
            # One word, or a line that starts with a number, is more likely a mistyped statement.
            if node is not None and not text.isidentifier() and not text[0].isdigit():
                return error
        return None

    def _difference(self, analysis: Analysis, replay: Executor) -> str | None:
        """Why the earlier entries did not end as before, now that a new one follows them."""
        assert self._executor is not None
        if analysis.model.dialect == self._analysis.model.dialect:
            if replay.machine.steps == self._executor.machine.steps:
                return None
            return "With this entry an earlier jump would go elsewhere. Use another label, or `.reset`."
        if set(_values(replay)).issuperset(_values(self._executor)):
            return None
        return (
            f"This entry is in the dialect {analysis.model.dialect}, where the earlier ones mean something "
            "else. Start the shell with `--dialect`, or `.reset`."
        )

    def _show(self, entry: str, problems: Sequence[Diagnostic]) -> None:
        """Positions are given in the entries as typed, without what stands between them."""
        entries = [*self.entries, entry]
        typed = Source("".join(entries), _NAME)
        lines: list[int] = []
        for text in entries:
            first = lines[-1] + 1 if lines else 0
            lines += range(first, first + text.count("\n"))
            lines += lines[-1:] * self._ending.count("\n")

        def relocated(span: Span) -> Span:
            if span.source.path != _NAME:
                return span
            line = lines[min(span.line, len(lines) - 1)]
            is_typed = span.line == span.end_line and span.source.lines[span.line] == typed.lines[line]
            return typed.span(line, span.column, span.end_column) if is_typed else typed.line_span(line)

        def renumbered(mention: re.Match[str]) -> str:
            return f"line {lines[min(int(mention[1]), len(lines)) - 1] + 1}" if mention[1] else mention[0]

        complain(
            found._replace(
                span=relocated(found.span),
                message=_LINE_MENTION.sub(renumbered, found.message),
                notes=tuple(Note(relocated(at), why) for at, why in found.notes),
            )
            for found in problems
        )

    def _with(self, text: str) -> Analysis:
        return self._analysis.revised(Source(self._analysis.source.text + text, _NAME))

    def _completed(self, entry: str) -> str | None:
        """The entry with what the end of a file may leave out, such as a last semicolon."""
        alone = self._with(entry)
        end = alone.source.line_span(len(alone.source.lines) - 2).end
        for diagnostic in alone.diagnostics:
            for fix in diagnostic.fixes:
                if fix.safe and all(edit.span.start == edit.span.end == end for edit in fix.edits):
                    return apply_edits(alone.source, fix.edits).text[len(self._analysis.source.text) :]
        return None


def text_of(variable: Variable) -> str:
    if variable.members:
        return "{" + ", ".join(f"{member.name} = {text_of(member)}" for member in variable.members) + "}"
    if (items := variable.items) and variable.value is None:
        shown = (text_of(items.get(index)) for index in range(min(items.length, _MOST_ITEMS)))
        return f"[{preview(shown, items.length)}]"
    return printable(variable.text)


def _run_to_line(executor: Executor, source: Source, line: int) -> ExitReason:
    """Runs until a statement on or after a line is next."""
    program = executor.program
    steps = (index for index in range(program.size) if program.step_kind(index) is not StepKind.SYNTHETIC)
    executor.set_traps(
        {at: None for at in steps if (span := program.span(at)).source is source and span.line >= line}
    )
    return executor.run()


def _scopes(executor: Executor) -> Sequence[Scope]:
    return inspector_of(executor.program).scopes(executor.machine, 0)


def _values(executor: Executor) -> list[tuple[str, str]]:
    return [(variable.name, variable.text) for scope in _scopes(executor) for variable in scope.variables]
