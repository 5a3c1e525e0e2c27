"""The wording of `not-portable`."""

from __future__ import annotations

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.text.source import Edit, Span

_TURN_OFF = (
    'If you only run programs here, put `not-portable = "off"` under `[severities]` in pentaglot.toml.'
)


def unportable(span: Span, behaviour: str, advice: str = "", *edits: Edit) -> Diagnostic:
    """`behaviour` follows "The reference compiler", and `advice` is an order. Neither has a full stop.

    `edits` carry out the advice, which is then the title of the fix.
    """
    sentences = [f"The reference compiler {behaviour}.", advice and f"{advice}.", _TURN_OFF]
    found = rules.NOT_PORTABLE.at(span, " ".join(filter(None, sentences)))
    return found.fixed_by(advice, *edits) if edits else found
