"""KNL's hover, inlay hints and listing, which show postfix code as infix."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.api.types import BECOMES, Hover, InlayHint
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import counted, shortened
from pentaglot_analyzers.languages.knl.ide.formatter import INDENT, Depth
from pentaglot_analyzers.languages.knl.semantics.infix import Infix
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.semantics.scopes import Scopes
from pentaglot_analyzers.languages.knl.spec.values import number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import DIRECTIVES, KEYWORDS, OPERATORS, SUBSCRIPT
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, STRING, Word
from pentaglot_analyzers.languages.knl.syntax.lines import Directive
from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.preprocessor import Constant
from pentaglot_analyzers.languages.knl.syntax.steps import (
    BROKEN,
    DECLARATIONS,
    Step,
    extent,
    run_around,
    runs,
)
from pentaglot_analyzers.text.source import Position, Span

_LONGEST = 400
_MOST_DECLARATIONS = 5


def hover(model: Model, position: Position) -> Hover | None:
    line = model.text.lines[position.line]
    for directive in line.directives:
        if found := _directive(model, position, directive):
            return found
    row = model.unit_row(position.line)
    steps = model.units[row].steps
    here = (position.line - row, position.column)
    touching = [
        (word.location, index, word)
        for index, step in enumerate(steps)
        for word in (step.first, *step.items, step.operand if step.op != "$" else None, step.last)
        if word and step.op != BROKEN and word.location <= here <= (word.row, word.end)
    ]
    if touching:
        _, index, word = max(touching, key=lambda found: found[0])
        return _word(model, row, index, word)
    for run in runs(steps):
        first, last = extent(steps[run.start : run.stop])
        if first.location <= here <= (last.row, last.end + 1) and steps[run.start].op != BROKEN:
            return Hover(model.text.span(row, first, last), shortened(Infix(steps, run).text, _LONGEST))
    return None


def _directive(model: Model, position: Position, directive: Directive) -> Hover | None:
    head, arguments = directive
    for word in (*arguments[:2], head):
        span = model.text.span(position.line, word)
        if span.touches(position) and head.text in DIRECTIVES:
            if constant := model.text.constant_at(word.text, position.line + 1):
                return _constant(model, span, constant)
            paths = [f"Includes {link.path}." for link in model.text.links if link.span == span]
            return Hover(span, DIRECTIVES[head.text].form, (*paths, DIRECTIVES[head.text].description))
    return None


def _word(model: Model, row: int, index: int, word: Word) -> Hover:
    steps = model.units[row].steps
    step, span = steps[index], model.text.span(row, word)
    infix = Infix(steps, run_around(steps, index))
    whole = shortened(infix.text, _LONGEST)
    also = (f"This reads: {whole}",) if _says_more(steps, infix.run) else ()
    if word.constant and (constant := model.text.constant_at(word.constant, row + word.row)):
        found = _constant(model, span, constant)
        return found._replace(paragraphs=(*found.paragraphs, *also))
    if word.kind == NAME:
        code, about = _name(model, model.table.event_at(row, index), step)
        return Hover(span, code, (*about, *also))
    if word.kind in (NUMBER, STRING):
        return Hover(span, whole, (_literal(word),))
    if word.text in KEYWORDS:
        keyword = KEYWORDS[word.text]
        return Hover(span, whole, (f"{keyword.form}: {keyword.description}",))
    operator = SUBSCRIPT if word.text in "[]" else OPERATORS.get(word.text)
    if operator is None:
        return Hover(span, whole, (f"The address of a list of {counted(len(step.items), 'item')}.",))
    parts = [use.result.text for use in infix.uses if use.step == index and use.result]
    gives = [f"Here it gives: {part}" for part in parts if part != whole]
    meaning = f"{operator.name} ({operator.symbol}). {operator.description}"
    return Hover(span, whole, (meaning, f"Stack, top on the right: {operator.effect}", *gives))


def _name(model: Model, event: int, step: Step) -> tuple[str, list[str]]:
    name, scopes = step.name, Scopes(model)
    dominating = event if step.op in (*DECLARATIONS, LABEL) else None
    if dominating is None and len(model.names.variables.get(name, ())) > 1:
        dominating = scopes.dominating(name, event)
    reaching = scopes.reaching(name, event) if dominating is None else [dominating]
    if not reaching:
        return name, ["Not declared in this file." if model.is_header else "Not declared."]
    shown = reaching[:_MOST_DECLARATIONS]
    about = [f"{_origin(model, declaration)}." for declaration in shown]
    if len(reaching) > 1:
        about.append("Which one it means depends on the way that the run took.")
    return "\n".join(dict.fromkeys(f"{model.names.kind(d)} {name}" for d in shown)), about


def _origin(model: Model, declaration: int) -> str:
    where = _where(model, model.name_span(declaration))
    if model.names.kind(declaration) == LABEL:
        return f"Label {where}. Its value is its position, {model.table.label_position(declaration)}"
    return f"Declared {where}"


def _where(model: Model, span: Span) -> str:
    return f"on line {span.line + 1}" + ("" if span.source is model.source else f" of {span.source.path}")


def _constant(model: Model, span: Span, constant: Constant) -> Hover:
    code = shortened(f"#const {constant.name.text} {constant.text}", _LONGEST)
    return Hover(span, code, (f"Defined {_where(model, model.text.span(constant.row, constant.name))}.",))


def _literal(word: Word) -> str:
    if word.kind == STRING:
        return f"A text of {counted(len(text_of(word.text).encode('utf-8', 'replace')), 'byte')}."
    value = number_of(word.text)
    character = f", the character {chr(value)}" if 32 < value < 127 else ""
    return f"The number {value}, or {value % 2**64:#x}{character}."


def _says_more(steps: tuple[Step, ...], run: range) -> bool:
    """Whether a run's infix form differs from its text in more than layout."""
    return any(steps[index].op in OPERATORS for index in run) and steps[run.start].op != BROKEN


def _unit_hints(unit: Unit) -> list[tuple[int, str]]:
    by_row: dict[int, list[str]] = {}
    for run in runs(unit.steps):
        if _says_more(unit.steps, run):
            row = max(unit.steps[index].last.row for index in run)
            by_row.setdefault(row, []).append(Infix(unit.steps, run, BECOMES).text.removesuffix(" then"))
    return [(row, shortened("; ".join(texts), _LONGEST)) for row, texts in by_row.items()]


def hints(model: Model, lines: range) -> Iterator[InlayHint]:
    cache = model.context.caches.units(_unit_hints)
    cache.keep_only(model.units)
    above = range(min(lines.start, lines.stop - 1), 0, -1)
    first = next((row for row in above if model.units[row].token_count), 0)
    for row in range(first, lines.stop):
        for offset, text in cache.get(model.units[row]):
            if row + offset in lines:
                yield InlayHint(model.source.line_span(row + offset).after(), text, "infix")


def mnemonics(model: Model, statement: Span) -> str:
    row = model.text.first_rows[model.sources.index(statement.source)] + statement.line
    while row and not model.units[row].steps:  # The rest of a line that is continued has none.
        row -= 1
    steps = model.units[row].steps
    for run in runs(steps):
        if model.text.span(row, *extent(steps[run.start : run.stop])) == statement:
            return "; ".join(Infix(steps, run).statements) or statement.text
    return statement.text


def listing(model: Model) -> Iterator[str]:
    depth = Depth()
    included = dict(zip(model.text.first_rows[1:], model.sources[1:], strict=True))
    for row, unit in cancellable(enumerate(model.units)):
        if row in included:
            yield f"// {included[row].path}"
        line = model.text.lines[row]
        source, number = model.text.source_line(row)
        for head, arguments in line.directives:
            yield source.lines[number][head.start : (head, *arguments)[-1].end]
        statements = []
        for run in runs(unit.steps):
            indent = INDENT * depth.at(unit.steps[run.start].op)
            depth.follow(unit.steps[run.start : run.stop])
            statements += [indent + statement for statement in Infix(unit.steps, run).statements]
        if comment := " ".join(word.text.strip() for word in line.comments):
            before = f"{statements.pop()}  " if statements else INDENT * depth.at("")
            statements.append(before + comment)
        yield from statements
