"""The limits of the classic dialect's reference compiler."""

from __future__ import annotations

from collections.abc import Iterable

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.semantics.model import Model


def findings(model: Model) -> Iterable[Diagnostic]:
    return ()
