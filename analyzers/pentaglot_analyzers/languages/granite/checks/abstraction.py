"""A Granite program as the abstract interpreter takes it: a step for each instruction."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import division_by_zero
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.graph import closure
from pentaglot_analyzers.languages.granite.semantics.flow import resume_index
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS
from pentaglot_analyzers.languages.granite.spec.values import HIGHEST, LOWEST
from pentaglot_analyzers.languages.granite.syntax.parser import Argument
from pentaglot_analyzers.text.source import Edit, Span

_SIGNS = {"a": "+", "s": "-", "m": "*", "d": "/", "^": "+", "v": "-", "-": "<", "+": ">", "=": "=="}


def abstract_steps(model: Model) -> list[ap.Step]:
    steps = [
        ap.Step(model.span(index), [*_reads(model, index), *_effects(model, index)], _jump(model, index))
        for index in cancellable(range(len(model.instructions)))
    ]
    # A `:|` with no call leads to a step of its own, past one that ends the program.
    for index, step in enumerate(steps[:]):
        if isinstance(step.jump, ap.Return):
            steps += (
                ap.Step(step.span, (), ap.Goto(ap.END)),
                ap.Step(step.span, [_stray_return(model, index)]),
            )
            steps[index] = step._replace(jump=ap.Return(len(steps) - 1))
    return steps


def _term(argument: Argument) -> ap.Term:
    if argument.is_variable:
        return argument.text
    return argument.literal if isinstance(argument.literal, int) else ap.Text(argument.literal)


def _jump(model: Model, index: int) -> ap.Goto | ap.Branch | ap.Call | ap.Return | None:
    symbol, _, arguments, *_ = model.instructions[index]
    match symbol:
        case "<":
            return ap.Goto(model.labels[arguments[0].text])
        case "-" | "+" | "=":
            test = ap.Binary(_SIGNS[symbol], _term(arguments[1]), _term(arguments[2]))
            return ap.Branch(test, model.labels[arguments[0].text], index + 1)
        case "#":
            return ap.Call(index + 1, resume_index(model.instructions, index))
    return ap.Return() if symbol == "|" else ap.Goto(ap.END) if symbol == "~" else None


def _reads(model: Model, index: int) -> Iterator[ap.Action]:
    instruction = model.instructions[index]
    for name in dict.fromkeys(instruction.reads):
        span = model.span(index, next(a for a in instruction.arguments if a.is_variable and a.text == name))
        yield _is_set(name, span)
        if instruction.operation and instruction.operation.needs_integers:
            yield _is_integer(name, span)


def _effects(model: Model, index: int) -> Iterator[ap.Action]:
    instruction = model.instructions[index]
    symbol, output, terms = instruction.symbol, instruction.writes, list(map(_term, instruction.arguments))
    if symbol == "$":
        yield ap.Set(instruction.arguments[0].text, None)
    elif output is None:
        return
    elif symbol in ">%":
        yield ap.Set(output, terms[0])
    elif symbol == "?":
        yield from (ap.Wait(reads=True), ap.Set(output, ap.Unknown()))
    elif symbol == "*":
        yield ap.Set(output, ap.Opaque(terms[:2]))
    elif symbol == "&":
        name = instruction.arguments[0].text
        yield ap.Set(output, ap.Binary("&&", ap.Defined(name), ap.IsInteger(name)))
    else:
        result = ap.Binary(_SIGNS[symbol], terms[0], 1 if symbol in "^v" else terms[1])
        if symbol == "d":
            divisor = model.span(index, instruction.arguments[1])
            yield ap.Check(terms[1], divisor, lambda _: division_by_zero(divisor))
        if symbol == "m":
            span = model.span(index)
            fits = ap.Binary("&&", ap.Binary(">=", result, LOWEST), ap.Binary("<=", result, HIGHEST))
            yield ap.Check(
                fits, span, lambda _: rules.OVERFLOW.at(span, "The result does not fit in 64 bits.")
            )
        yield ap.Set(output, result)


def _is_set(variable: str, name: Span) -> ap.Check:
    def report(_: object) -> Diagnostic:
        return rules.UNDEFINED_NAME.at(name, f"{quote(name.text)} has no value here. Set it first.")

    return ap.Check(ap.Defined(variable), name, report)


def _is_integer(variable: str, name: Span) -> ap.Check:
    def report(_: object) -> Diagnostic:
        problem = "holds text here, but this needs an integer. Store a number in it first."
        return rules.INVALID_TYPE.at(name, f"{quote(name.text)} {problem}")

    return ap.Check(ap.IsInteger(variable), name, report)


def _stray_return(model: Model, index: int) -> ap.Check:
    def report(_: object) -> Diagnostic:
        span = model.span(index)
        if (jump := _jump_into_subroutine(model, index)) is None:
            message = "A way to this `:|` has no `:#` waiting. End the main program with `:~` above it."
            return rules.RETURN_WITHOUT_PUSH.at(span, message)
        message = "This enters a subroutine with no `:#` waiting, so it cannot return. Put `:#` before it."
        found = rules.RETURN_WITHOUT_PUSH.at(model.span(jump), message).noting(span, "The run stops here.")
        return found.fixed_by("Add `:#`", Edit(model.span(jump).before(), ":#"))

    return ap.Check(0, model.span(index), report)


def _jump_into_subroutine(model: Model, last: int) -> int | None:
    """A jump from outside any call to code that is called elsewhere, and that leads to the `:|` at `last`."""
    graph, instructions = model.flow.graph, model.instructions
    in_calls = closure((graph.block_of(push + 1) for push in model.flow.pushes), graph.successors)
    returning = closure([graph.block_of(last)], graph.predecessors)
    for index, instruction in enumerate(instructions):
        if instruction.symbol in JUMPS and (block := graph.block_of(index)) not in in_calls:
            target = graph.block_of(model.labels[instruction.arguments[0].text])
            if block in graph.reachable and target in in_calls and target in returning:
                return index
    return None
