"""The programs that do not fit the classic machine, or whose names become the same label there."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import FRAME_HEADER, Function, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.unit import Body
from pentaglot_analyzers.text.source import Span

_FRAME_WORDS = 2048
_ROM_WORDS = 32768
_INSTRUCTION_WORDS = 3


def label_clashes(model: Model) -> Iterator[Diagnostic]:
    """The assembler ignores case in labels, and a function has one for each count of arguments."""
    read = {key for _, unit in model.units for key in unit.reads}
    called = {(c.function.name, len(c.arguments)) for _, unit in model.units for c in unit.calls}
    labels: dict[tuple[bool, str], str] = {}
    yield from _dotted(model, called)
    for first, mention in sorted(model.definitions.values(), key=lambda found: found[0] + found[1].line):
        found, name = mention.declaration, mention.declaration.name
        if isinstance(found, Function):
            counts = range(len(found.parameters) + 1)
            own = {f"{name}_{n}" if n else name: (name, n) in called for n in counts}
        elif isinstance(found, Variable) and found.storage is Storage.CONSTANT:
            own = {name: found.key in read}
        else:
            continue
        for label, is_used in own.items():
            other = labels.setdefault((isinstance(found, Function), label.lower()), name)
            if other != name and (is_used or other.lower() != name.lower()):
                span = model.source.span(first + mention.line, mention.start, mention.end)
                behaviour = (
                    f"gives {quote(other)} and {quote(name)} labels that its assembler cannot tell apart"
                )
                yield unportable(span, behaviour, "Rename one of them")


def _dotted(model: Model, called: set[tuple[str, int]]) -> Iterator[Diagnostic]:
    functions = {
        name: span
        for name, (_, body) in model.functions.items()
        if body.function and (span := model.definition(body.function))
    }
    for name in sorted({name for name, _ in called} & functions.keys()):
        head = name.partition(".")[0]
        if head in functions and functions[head].line < functions[name].line:
            behaviour = f"finds the label of {quote(head)} inside this one's, and its assembler rejects that"
            yield unportable(functions[name], behaviour, "Rename one of them")


def bad_labels(model: Model) -> Iterator[Diagnostic]:
    for first, unit in model.units:
        for use in unit.labels:
            if use.role is not Role.DEFINITION and use.name == use.name.upper():
                behaviour = "has an assembler that takes a label with no small letter for a number"
                yield unportable(
                    use.span(model.source, first), behaviour, "Rename the label in small letters"
                )


def overflows(model: Model) -> Iterator[Diagnostic]:
    """Sizes are lower bounds: the library, temporaries and the longer forms of operators are not counted."""
    frames: dict[str, int] = {}
    freed = {b.declaration.key for _, unit in model.units for b in unit.bindings if b.ends}
    words = sum(len(segment[1]) for _, data in model.data for segment in data.segments)
    words += sum(len(text) + 1 for text in {text for _, unit in model.units for text in unit.strings})
    largest: tuple[int, Span] | None = None
    for first, unit in model.units:
        for body in (unit.main, *unit.functions):
            for variable in body.variables:
                if variable.name and variable.key not in freed:
                    before = frames.get(body.owner, FRAME_HEADER)
                    size = frames[body.owner] = before + variable.type.size
                    if before <= _FRAME_WORDS < size and (span := model.definition(variable)):
                        behaviour = (
                            f"has {_FRAME_WORDS:,} words for a frame, and this one needs {size:,} or more"
                        )
                        yield unportable(span, behaviour, "Declare large arrays `global`")
            for size, step in _sizes(body):
                words += size
                if largest is None or size > largest[0]:
                    largest = size, model.source.span(first + step.line, step.start, step.end)
    if largest and words >= _ROM_WORDS:
        behaviour = f"makes {words:,} words or more of this program, and the ROM has {_ROM_WORDS:,}"
        yield unportable(
            largest[1], behaviour, "Shorten it; a `repeat` copies its block, but a `for` does not"
        )


def _sizes(body: Body) -> Iterator[tuple[int, typed.Step]]:
    repeats = {(step.line, step.start) for step in body.steps if isinstance(step.action, typed.RepeatEnd)}
    rounds = [1]
    for step in body.steps:
        action, items = step.action, 0
        match action:
            case typed.Write(typed.Load(variable=Variable(name="")), typed.Literal(bits=count)):
                rounds.append(rounds[-1] * count)
                continue
            case typed.Goto(unless=None) if (step.line, step.start) in repeats:
                rounds.append(0)
                continue
            case typed.RepeatEnd():
                rounds.pop()
                continue
            case (
                typed.Write(value=value) | typed.Insert(value=value) | typed.Return(typed.Write(value=value))
            ):
                instructions = value.type.size + _instructions(value)
            case typed.Goto(unless=part) | typed.Evaluate(part) if part is not None:
                instructions = isinstance(action, typed.Goto) + _instructions(part)
            case typed.InitArray():
                instructions, items = 7, sum(item.type.size for item in action.items)
            case _:
                continue
        yield rounds[-1] * instructions * _INSTRUCTION_WORDS + items, step


def _instructions(value: typed.Value) -> int:
    match value:
        case typed.Operation(right=typed.Literal(), operator="^" | "<<" | ">>"):
            own = 1
        case typed.Operation():
            own = 2
        case typed.Invoke():
            own = 1 + len(value.arguments)
        case _:
            own = 3 * isinstance(value, typed.Item | typed.Pop)
    return own + sum(map(_instructions, typed.operands_of(value)))
