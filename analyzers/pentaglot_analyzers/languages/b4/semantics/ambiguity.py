"""The comparison of dialects: where a program that is assumed to be classic would differ in 1.5."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import V15
from pentaglot_analyzers.languages.b4.syntax.printer import grouped, walk
from pentaglot_analyzers.languages.b4.syntax.tree import Binary, Call, Operand
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.syntax.relocate import HasRange

_SLIGHT = "a few pixels may differ"
_CALLS = {
    "sys.vram.draw_square": ("a square's side is its length plus 1", "it is the length"),
    "sys.vram.draw_line": ("a slanted line steps early or late at a tie", _SLIGHT),
    "sys.vram.draw_circle": ("a circle may get one more round of points", _SLIGHT),
    "sys.kbd.scancode_to_charcode": ("Enter has the code 8", "it has 10, and other keys differ too"),
    "sys.get_lib_version": ("the version is 0.47", "it is 1.5"),
}
_AREAS = {
    "timer.": ("the timer runs", "it reads 0"),
    "ram.": ("RAM starts with the globals", "it starts with the program"),
}


def ambiguities(model: Model, compile_errors: Callable[[Model], Iterable[Diagnostic]]) -> list[Diagnostic]:
    """The warnings for a model without errors. There are none if it does not compile as 1.5 too."""
    if not model.dialect_is_assumed:
        return []
    other = Model(model.source, model.context._replace(dialect=V15, caches=Caches()))
    warnings = _warnings(model, other)
    first = next(warnings, None)
    return [] if first is None or any(compile_errors(other)) else [first, *warnings]


def _warnings(model: Model, other: Model) -> Iterator[Diagnostic]:
    for line in range(len(model.source.lines)):
        yield_point()
        if not model.data_at(line) and (difference := next(_differences(model, other, line), None)):
            node, (here, there) = difference
            message = (
                f"Nothing shows this file's dialect, so it is read as classic, where {here}. In 1.5 {there}. "
                "Choose with `--dialect` or the setting `dialects.b4`."
            )
            span = model.source.span(line, node.start, node.end)
            yield rules.AMBIGUOUS_DIALECT.at(span, message, Severity.HINT if there == _SLIGHT else None)


def _differences(model: Model, other: Model, line: int) -> Iterator[tuple[HasRange, tuple[str, str]]]:
    text, statement = model.source.lines[line], model.line(line).statement
    for node in walk(statement):
        if isinstance(node, Binary) and node.operator.text == "^":
            yield node.operator, ("`^` is a power", "it is exclusive or")
        elif isinstance(node, Binary) and isinstance(node.left, Binary):
            here = grouped(text, statement, node.start, node.end)
            there = grouped(text, other.line(line).statement, node.start, node.end)
            if here != there:
                yield node, (f"this is {quote(here)}", f"it is {quote(there)}")
        elif isinstance(node, Call) and node.name.text in _CALLS and node.name.text not in model.functions:
            yield node.name, _CALLS[node.name.text]
        elif isinstance(node, Operand) and node.name:
            yield from ((node, what) for area, what in _AREAS.items() if node.name.text.startswith(area))
