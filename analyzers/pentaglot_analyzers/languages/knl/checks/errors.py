"""KNL's compile errors: the mistakes that keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec import rules


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    yield from model.text.errors
    for row in model.broken_rows:
        yield from (model.text.diagnostic(row, error) for error in model.units[row].errors)
    blocks = model.blocks
    if blocks.too_deep is not None:
        yield too_deeply_nested(model.keyword_span(blocks.too_deep))
        return
    for index in blocks.empty_elses:
        message = "`else` needs a `then` block or another `if` after it."
        yield rules.SYNTAX_ERROR.at(model.keyword_span(index), message).replaced_by("else then")
    for index in blocks.stray_elses:
        message = "This `else` does not come straight after the `end` of an `if`. Put that `end` first."
        yield rules.ELSE_WITHOUT_IF.at(model.keyword_span(index), message)
    if not blocks.empty_elses and not blocks.stray_elses:  # A misplaced `else` stands for an `end`.
        for index in model.missing_ends:
            span = model.keyword_span(index if model.events[index].op == "if" else index - 1)
            yield rules.MISSING_END.at(span, f"This {quote(span.text)} has no `end`. Add one after its body.")
