"""Label tables, and the checks on them. A table maps a label to the statement that first defines it."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import TypeVar

from pentaglot_analyzers.diagnostics.common import duplicate_label, unused_label
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.text.source import Span

K = TypeVar("K")


def first_definitions(definitions: Iterable[tuple[K, int]]) -> dict[K, int]:
    """The table for pairs of a name and a statement that defines it, given in text order."""
    table: dict[K, int] = {}
    for name, index in definitions:
        table.setdefault(name, index)
    return table


def duplicate_labels(
    table: Mapping[str, int], statements: Iterable[int], name_span: Callable[[int], Span], severity: Severity
) -> Iterator[Diagnostic]:
    """Reports those of the defining `statements` that are not in the table, because another came first."""
    for span in map(name_span, sorted({*statements} - {*table.values()})):
        yield duplicate_label(span, span.text, name_span(table[span.text]), severity)


def unused_labels(
    table: Mapping[K, int], used: Container[K], span: Callable[[int], Span], shown: Callable[[K], str] = str
) -> Iterator[Diagnostic]:
    return (unused_label(span(index), shown(label)) for label, index in table.items() if label not in used)
