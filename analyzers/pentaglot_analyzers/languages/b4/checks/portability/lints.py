"""The `not-portable` lint."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability import common
from pentaglot_analyzers.languages.b4.checks.portability.classic import lints as classic
from pentaglot_analyzers.languages.b4.checks.portability.v15 import lints as v15
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC


def not_portable(model: Model) -> Iterator[Diagnostic]:
    """At most one warning a line, since one rewrite often mends several faults. The dialect's comes first."""
    own = classic if model.dialect == CLASSIC else v15
    by_line: dict[int, Diagnostic] = {}
    for found in (*own.findings(model), *common.findings(model)):
        by_line.setdefault(found.span.line, found)
    return iter(by_line.values())
