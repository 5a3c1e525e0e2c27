"""The compile errors: each unit's own, and those that take the whole program to find."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.common import append_line
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.labels import label_errors
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import is_linked
from pentaglot_analyzers.languages.b4.semantics.unit import Clash
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import WORDS
from pentaglot_analyzers.languages.b4.syntax.chunks import BLANKS, FENCE
from pentaglot_analyzers.languages.b4.syntax.parser import INDENT
from pentaglot_analyzers.languages.b4.syntax.tree import Field
from pentaglot_analyzers.syntax.relocate import relocate_diagnostic, relocate_span
from pentaglot_analyzers.text.source import Edit, Span


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    for found in _errors(model):
        if found.rule is rules.WRONG_DIALECT and model.context.dialect is None:
            # The line that decided the dialect may be the odd one out, and `^` means another thing in each.
            found = found._replace(fixes=tuple(fix._replace(safe=False) for fix in found.fixes))
        yield found


def _errors(model: Model) -> Iterator[Diagnostic]:
    source = model.source
    for first, unit in model.notable_units:
        for found in unit.errors:
            yield relocate_diagnostic(found, source, first)
        for header, following, keyword in unit.empty_blocks:
            yield _missing_block(model, first + header, first + following, keyword)
        for clash in unit.clashes:
            if not clash.hides:
                yield _redeclared(model, relocate_span(clash.span, source, first), clash)
    yield from _tabs(model)
    yield from _data_errors(model)
    if any(unit.unresolved for _, unit in model.notable_units):
        from pentaglot_analyzers.languages.b4.checks import undefined

        yield from undefined.names(model)
    yield from label_errors(model)
    yield from _missing_definitions(model)
    yield from _too_large(model)


def _missing_block(model: Model, header: int, following: int, keyword: str) -> Diagnostic:
    source = model.source
    message = f"The `{keyword}` on line {header + 1} has no block. Indent its lines by {INDENT} more spaces."
    is_at_end = following == len(source.lines)
    span = source.end if is_at_end else source.line_span(following)
    found = rules.BAD_INDENT.at(span, message).noting(source.line_span(header), "The header is here.")
    if is_at_end:
        return found
    margin = Edit(source.span(following, 0, span.column), " " * (model.line(header).indent + INDENT))
    is_member = isinstance(model.line(following).statement, Field)
    may_belong = is_member == (keyword == "struct") and not span.text.startswith(("else", "def "))
    return found.fixed_by("Indent this line", margin) if may_belong else found


def _tabs(model: Model) -> Iterator[Diagnostic]:
    """A file that is indented with tabs has one mistake, so it gets one error, whose fix mends every line."""
    source = model.source
    if "\t" not in source.text:
        return
    margins = [
        source.span(first + number, 0, len(text) - len(code))
        for first, chunk in model.chunks
        if "\t" in chunk
        for number, text in enumerate(chunk.split("\n"))
        if (code := text.lstrip(BLANKS)) and not code.startswith(("//", FENCE))
    ]
    edits = [Edit(span, span.text.replace("\t", " " * INDENT)) for span in margins if "\t" in span.text]
    if edits:
        others = f", like {counted(len(edits) - 1, 'more line')} of this file" if len(edits) > 1 else ""
        message = f"This line is indented with a tab{others}. Indent with {INDENT} spaces for each level."
        # Beside lines that are indented with spaces, a tab's width is a guess.
        is_certain = not any(" " in span.text for span in margins)
        found = rules.BAD_INDENT.at(edits[0].span, message)
        yield found.fixed_by("Indent with spaces", *edits, safe=is_certain)


def _redeclared(model: Model, span: Span, clash: Clash) -> Diagnostic:
    other = model.definition(clash.other)
    where = f"on line {other.line + 1}" if other else "by the library"
    advice = "Choose another name."
    if isinstance(clash.other, Variable) and clash.other.owner is not None:
        advice = "A name lasts to the end of its function, even from a loop. Assign to it, or choose another."
    found = rules.REDECLARED.at(span, f"{quote(span.text)} is already declared {where}. {advice}")
    return found.noting(other, "The first one is here.") if other else found


def _data_errors(model: Model) -> Iterator[Diagnostic]:
    source = model.source
    for block, data in model.data:
        if not block.is_closed:
            message = "This data block is never closed. End it with `###`."
            found = rules.SYNTAX_ERROR.at(source.line_span(block.line), message)
            yield found.fixed_by("Close the block at the end of the file", append_line(source, FENCE))
            continue
        yield from (relocate_diagnostic(found, source, block.line) for found in data.errors)
        closing = source.line_span(block.end)
        if closing.text.strip("#" + BLANKS) and not closing.text.lstrip("#" + BLANKS).startswith("//"):
            message = f"This closes the data block of line {block.line + 1}, so nothing may follow its `###`."
            yield rules.SYNTAX_ERROR.at(closing, message)


def _missing_definitions(model: Model) -> Iterator[Diagnostic]:
    reported = set()
    for first, unit in model.notable_units:
        for span, function in unit.signature_calls:
            name = function.name
            if name in model.functions or name in reported or is_linked(function, model.dialect):
                continue
            reported.add(name)
            message = f"{quote(name)} has a `sig`, but no `def`. Define it as `def {function.header}`."
            found = rules.MISSING_DEFINITION.at(relocate_span(span, model.source, first), message)
            signature = model.definition(function)
            yield found.noting(signature, "The `sig` is here.") if signature else found


def _too_large(model: Model) -> Iterator[Diagnostic]:
    cause = None if model.surely_fits() else model.addresses.overflow
    if cause is not None:
        span = model.source.line_span(cause) if isinstance(cause, int) else model.definition(cause)
        message = (
            "From here on, the program does not fit the machine's memory. Use smaller arrays or less data."
        )
        yield rules.TOO_LARGE.at(span or model.source.line_span(0), message)
    if sum([section.resume_points for _, section in model.sections]) >= WORDS:
        message = f"This program has over {WORDS - 1:,} calls, functions and labels, which is the limit."
        yield rules.TOO_LARGE.at(model.source.line_span(0), message)
