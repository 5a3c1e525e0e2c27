"""The native tier's forms of Snowflake's conversions, and of its instructions on values of mixed types."""

from __future__ import annotations

from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import values
from pentaglot_analyzers.languages.snowflake.spec.types import TYPE_OF
from pentaglot_interpreters.ir.builders import ONE, OPERATORS, ZERO, binary, flag
from pentaglot_interpreters.ir.nodes import (
    Binary,
    Choose,
    Const,
    Expr,
    Fits,
    Float32,
    Length,
    Not,
    Operator,
    Wrap,
)
from pentaglot_interpreters.ir.primitives import GIVE_UP, Intrinsics, Primitive, by_type, let, text
from pentaglot_interpreters.languages.snowflake import runtime

_SIGNS = {op.ADD: "+", op.SUBTRACT: "-", op.MULTIPLY: "*", op.DIVIDE: "/", op.REMAINDER: "%"}
_SIGNS |= {op.AND: "&", op.OR: "|", op.XOR: "^"}
_DECIMALS = 6


def _if_it_fits(number: Expr) -> Expr:
    return let(number, lambda exact: Choose(Fits(exact, 32), Wrap(exact, 32), GIVE_UP))


def _as_integer(value: Expr) -> Expr:
    cases = {int: value, float: _if_it_fits(Primitive.TRUNCATE(value)), bool: flag(value)}
    return by_type(value, {**cases, str: Wrap(Primitive.PARSE(value), 32)})


def _as_float(value: Expr) -> Expr:
    return by_type(value, {float: value, int: Float32(value), bool: Float32(value)})


def _as_boolean(value: Expr) -> Expr:
    return by_type(value, {bool: value, int: binary(value, "!=", ZERO)})


def _decimal(value: Expr) -> Expr:
    """A 32-bit float times a million is exact, so this rounds only once."""

    def shown(millionths: Expr) -> Expr:
        whole, part = (binary(millionths, sign, Const(10**_DECIMALS)) for sign in "/%")
        start = binary(Choose(Primitive.HAS_SIGN(value), Const("-"), Const("")), "+", let(whole, text))
        return binary(binary(start, "+", Const(".")), "+", Primitive.DIGITS(part, Const(_DECIMALS)))

    scale = Choose(Primitive.HAS_SIGN(value), Const(-(10.0**_DECIMALS)), Const(10.0**_DECIMALS))
    return let(Primitive.ROUND(binary(value, "*", scale)), shown)


def _as_string(value: Expr) -> Expr:
    return by_type(value, {float: _decimal(value), bool: Choose(value, Const("1"), Const("0"))}, text(value))


def _join(a: Expr, b: Expr) -> Expr:
    def joined(first: Expr, second: Expr) -> Expr:
        gap = Choose(Binary(Operator.BOTH, first, second), Const(" "), Const(""))
        return binary(binary(first, "+", gap), "+", second)

    return let(by_type(a, {str: a}), lambda first: let(_as_string(b), lambda second: joined(first, second)))


def _power(a: Expr, b: Expr) -> Expr:
    """It gives up where the C library's own error might round the result the other way."""

    def rounded(near: Expr) -> Expr:
        low, high = (Float32(binary(near, "*", Const(1 + error))) for error in (-1e-11, 1e-11))
        return Choose(binary(low, "==", high), Float32(near), GIVE_UP)

    def of_size(base: Expr) -> Expr:
        return let(Primitive.REAL_POWER(base, b), rounded)

    whole = Primitive.TRUNCATE(b)
    sign = Choose(binary(whole, "==", b), Choose(binary(whole, "&", ONE), Const(-1.0), Const(1.0)), GIVE_UP)
    zero = Choose(binary(b, ">", ZERO), Const(0.0), GIVE_UP)
    negative = binary(of_size(binary(a, "*", Const(-1.0))), "*", sign)
    return Choose(Primitive.HAS_SIGN(a), negative, Choose(a, of_size(a), zero))


def _remainder(a: Expr, b: Expr) -> Expr:
    """Of 32-bit floats, a small quotient and its product are exact. A zero keeps the dividend's sign."""

    def left_over(times: Expr) -> Expr:
        rest = binary(a, "-", binary(Choose(Fits(times, 26), times, GIVE_UP), "*", b))
        return let(rest, lambda exact: Choose(exact, exact, binary(a, "*", Const(0.0))))

    quotient = Primitive.TRUNCATE(Binary(Operator.DIVIDE, a, b))
    is_finite = binary(binary(b, "-", b), "==", ZERO)
    return Choose(is_finite, let(quotient, left_over), GIVE_UP)


def _calculate(opcode: Const, a: Expr, b: Expr) -> Expr:
    sign = _SIGNS.get(opcode.value)
    if sign is None:
        of_integer = by_type(b, {int: _if_it_fits(Primitive.POWER(a, b))})
        return by_type(a, {int: of_integer, float: let(_as_float(b), lambda exponent: _power(a, exponent))})
    cases: dict[type, Expr] = {int: Wrap(binary(a, sign, _as_integer(b)), 32)}
    if sign in "+-*/":
        operator = Operator.DIVIDE if sign == "/" else OPERATORS[sign]
        cases[float] = Float32(Binary(operator, a, _as_float(b)))
    if sign == "%":
        cases[float] = let(_as_float(b), lambda divisor: _remainder(a, divisor))
    if sign in "&|^":
        cases[bool] = binary(a, sign, _as_boolean(b))
    if sign == "+":
        cases[str] = _join(a, b)
    return by_type(a, cases)


def _compare(a: Expr, sign: str, b: Expr) -> dict[type, Expr]:
    return {int: binary(a, sign, _as_integer(b)), float: binary(a, sign, _as_float(b))}


def _equal(a: Expr, b: Expr) -> Expr:
    return by_type(
        a,
        {**_compare(a, "==", b), bool: binary(a, "==", _as_boolean(b)), str: binary(a, "==", _as_string(b))},
    )


def _square_root(value: Expr) -> Expr:
    root = Primitive.SQUARE_ROOT(value)
    return by_type(value, {int: Wrap(Primitive.TRUNCATE(root), 32), float: Float32(root)})


INTRINSICS: Intrinsics = {
    values.as_integer: _as_integer,
    values.as_float: _as_float,
    values.as_boolean: _as_boolean,
    values.as_string: _as_string,
    values.as_array: lambda _: Primitive.ZEROS(ZERO),
    runtime.join: _join,
    runtime.calculate: _calculate,
    runtime.equal: _equal,
    runtime.greater: lambda a, b: by_type(a, _compare(a, ">", b)),
    runtime.less: lambda a, b: by_type(a, _compare(a, "<", b)),
    runtime.square_root: _square_root,
    runtime.invert: lambda value: by_type(value, {int: binary(value, "^", Const(-1)), bool: Not(value)}),
    runtime.length: lambda value: by_type(
        value, {str: Primitive.BYTE_LENGTH(value), list: Length(value)}, ZERO
    ),
    runtime.type_code: lambda value: by_type(
        value, {t: Const(each.code) for t, each in TYPE_OF.items()}, ZERO
    ),
    runtime.copy_array: Primitive.COPY,
}
