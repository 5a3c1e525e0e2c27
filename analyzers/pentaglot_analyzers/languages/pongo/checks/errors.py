"""What Pongo reports as it loads a program."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.pongo.semantics.model import Model


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    yield from model.compile_errors()
