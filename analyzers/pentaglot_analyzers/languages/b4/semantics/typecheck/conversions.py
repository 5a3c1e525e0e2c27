"""The conversion rules: which types fit where, and how to get from one to another."""

from __future__ import annotations

from pentaglot_analyzers.base.integers import bounds
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typed import INVALID, Literal, Value
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import BOOL, S16, S32, STR, U16, U32, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree


def natural_type(*numbers: tree.Number) -> Type:
    """The type of numbers that have nothing else to go by."""
    narrow, wide = (S16, S32) if any(number.has_sign for number in numbers) else (U16, U32)
    lowest, highest = bounds(narrow.bits, narrow.signed)
    return narrow if all(lowest <= number.value <= highest for number in numbers) else wide


def literal(scope: Scope, number: tree.Number, expected: Type | None) -> Value:
    kind = expected if expected is not None and expected.is_integer else natural_type(number)
    lowest, highest = bounds(kind.bits, kind.signed)
    lowest += scope.is_classic and kind.signed
    if lowest <= number.value <= highest:
        return Literal(kind, number.value & (1 << kind.bits) - 1)
    if expected == UNKNOWN:
        return INVALID
    roomy = next((t for t in (U16, S16, U32, S32) if t != kind and _holds(t, number.value)), None)
    advice = f"Use a type such as `{roomy.name}`." if roomy else "Use a number in that range."
    message = f"{quote(scope.text(number))} does not fit `{kind.name}`, which holds {lowest} to {highest}."
    return scope.error(rules.OVERFLOW, number, f"{message} {advice}")


def _holds(kind: Type, value: int) -> bool:
    lowest, highest = bounds(kind.bits, kind.signed)
    return lowest + kind.signed <= value <= highest


def fits(scope: Scope, node: tree.Expr, given: Type, expected: Type, what: str) -> bool:
    """Reports what does not fit. `what` names what expects the value, as a sentence's subject."""
    if given is expected or given == expected or UNKNOWN in (given, expected):
        return True
    if given.is_integer and expected.is_integer and given.size == expected.size:
        scope.warn(
            rules.IMPLICIT_SIGN_CAST,
            node,
            f"This `{given.name}` is used as `{expected.name}`. The bits are kept, so a negative number "
            "and a large one turn into each other. Use the same type for both.",
        )
        return True
    advice, replacement = _conversion(scope, node, given, expected)
    message = f"{what} is `{expected.name}`, but this is `{given.name}`. {advice}"
    found = rules.INVALID_TYPE.at(scope.span(node), message)
    scope.report(found.replaced_by(replacement) if replacement else found)
    return False


def _conversion(scope: Scope, node: tree.Expr, given: Type, expected: Type) -> tuple[str, str | None]:
    is_plain = isinstance(node, tree.Name) and "." not in node.text
    name = scope.text(node) if is_plain else "name"
    if expected == BOOL and isinstance(node, tree.Number):
        return "Write `true` or `false`.", {0: "false", 1: "true"}.get(node.value)
    if expected == BOOL and given.is_integer:
        return f"Compare it with something, as in {quote(f'{name} != 0')}.", None
    if not expected.is_integer or not (given.is_integer or given in (BOOL, STR)):
        return f"Give a value of the type `{expected.name}`.", None
    if expected.size > given.size:
        verb, text = "Widen it", f"0..{name}" if scope.is_classic else f"#0,${name}#"
    else:
        part = "low word" if given.is_integer else "address" if given == STR else "word"
        verb = f"Take its {part}"
        word = given.size - 1
        text = f"{name}:{word}" if scope.is_classic else f"#${name}[{word}]#" if word else f"#${name}#"
    if given.signed and expected.size > given.size:
        return f"If it is not negative, widen it with {quote(text)}.", None
    return f"{verb} with {quote(text)}.", text if is_plain and given.is_integer else None
