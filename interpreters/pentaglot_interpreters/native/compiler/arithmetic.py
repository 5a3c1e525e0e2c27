"""Operators on numbers. The IR's integers are unbounded, so each has a guard unless its range rules that out.

With `modular`, only a result's low 64 bits matter, because it is about to be wrapped or masked.
"""

from __future__ import annotations

from pentaglot_analyzers.base import integers
from pentaglot_analyzers.base.integers import bounds, result_range
from pentaglot_interpreters.ir.nodes import Operator
from pentaglot_interpreters.native.compiler.code import FALSE, TRUE, Body, Code, Unsupported, integer
from pentaglot_interpreters.native.layout import BOOL, FLOAT, HIGHEST, INT, LOWEST, NUMBER, Kinds

COMPARISONS = {
    Operator.EQUAL: "eq",
    Operator.NOT_EQUAL: "ne",
    Operator.LESS: "lt_s",
    Operator.LESS_OR_EQUAL: "le_s",
    Operator.GREATER: "gt_s",
    Operator.GREATER_OR_EQUAL: "ge_s",
}
RING = {Operator.ADD: ("+", "add"), Operator.SUBTRACT: ("-", "sub"), Operator.MULTIPLY: ("*", "mul")}
BITWISE = {Operator.AND: "and", Operator.OR: "or", Operator.XOR: "xor"}
_DIVISIONS = {
    Operator.QUOTIENT: "div",
    Operator.REMAINDER: "rem",
    Operator.UNSIGNED_QUOTIENT: "div",
    Operator.UNSIGNED_REMAINDER: "rem",
}
_EXACT_IN_A_FLOAT = 1 << 53


def number(body: Body, value: Code, likeliest: Kinds = INT) -> Code:
    """A number of one kind. Where there could be several, the lowering has seen to it that one comes."""
    kinds = value.kinds & NUMBER
    return body.narrow(value, kinds & likeliest or kinds & INT or kinds & FLOAT or BOOL)


def whole(body: Body, value: Code) -> Code:
    return body.narrow(value, value.kinds & INT or BOOL)


def real(body: Body, value: Code) -> Code:
    """Any number as a float. It exits for an integer that would be rounded."""

    def converted(exact: Code) -> Code:
        exact = within(body, exact, -_EXACT_IN_A_FLOAT, _EXACT_IN_A_FLOAT)
        return Code(f"(f64.convert_i64_s {exact.text})", FLOAT)

    return body.by_kind(value, {INT: converted, BOOL: converted, FLOAT: lambda same: same})


def is_within(value: Code, low: int, high: int) -> str:
    if value.low >= low and value.high <= high:
        return TRUE
    low, high = max(low, LOWEST), min(high, HIGHEST)
    return f"(le_u (sub {value.text} {low}) {integers.wrap(high - low, 64)})"


def within(body: Body, value: Code, low: int, high: int) -> Code:
    """Exits unless an integer is in the range."""
    if value.high < low or value.low > high:
        raise Unsupported
    if value.low < low or value.high > high:
        value = body.keep(value)
        body.exit_if(f"(i32.eqz {is_within(value, low, high)})")
    return Code(value.text, INT, max(value.low, low), min(value.high, high))


def wrap(value: Code, bits: int, signed: bool) -> Code:
    low, high = bounds(bits, signed)
    if high > HIGHEST:
        raise Unsupported
    if value.low >= low and value.high <= high:
        return Code(value.text, INT, value.low, value.high)
    if not signed:
        return Code(f"(and {value.text} {high})", INT, low, high)
    if bits in (8, 16, 32):
        return Code(f"(extend{bits}_s {value.text})", INT, low, high)
    return Code(f"(shr_s (shl {value.text} {64 - bits}) {64 - bits})", INT, low, high)


def comparison(body: Body, operator: Operator, left: Code, right: Code) -> str:
    name = COMPARISONS[operator]
    if (left.kinds | right.kinds) & FLOAT:
        return f"(f64.{name[:2]} {real(body, left).text} {real(body, right).text})"
    left, right = whole(body, left), whole(body, right)
    is_less, is_greater = left.high < right.low, left.low > right.high
    if is_less or is_greater:
        return TRUE if name == "ne" or name[0] == ("l" if is_less else "g") else FALSE
    return f"({name} {left.text} {right.text})"


def binary(body: Body, operator: Operator, left: Code, right: Code, modular: bool) -> Code:
    """Both operands are numbers of one kind each."""
    if operator is Operator.DIVIDE:
        dividend, divisor = real(body, left), body.keep(real(body, right))
        body.exit_if(f"(f64.eq {divisor.text} f64:0)")
        return Code(f"(f64.div {dividend.text} {divisor.text})", FLOAT)
    if FLOAT in (left.kinds, right.kinds):
        if operator not in RING:
            raise Unsupported
        return Code(f"(f64.{RING[operator][1]} {real(body, left).text} {real(body, right).text})", FLOAT)
    if operator in RING:
        return _ring(body, operator, left, right, modular)
    if operator in BITWISE:
        return _bitwise(operator, left, right)
    if operator in _DIVISIONS:
        return _division(body, operator, left, right)
    count = body.keep(within(body, right, 0, 63))
    if operator is Operator.SHIFT_RIGHT:
        ends = [end >> shift for end in left.range for shift in count.range]
        return Code(f"(shr_s {left.text} {count.text})", INT, min(ends), max(ends))
    if count.low == count.high < 63:
        return _ring(body, Operator.MULTIPLY, left, integer(1 << count.low), modular)
    if not modular:
        left = body.keep(left)
        body.exit_if(f"(ne (shr_s (shl {left.text} {count.text}) {count.text}) {left.text})")
    return Code(f"(shl {left.text} {count.text})")


def _ring(body: Body, operator: Operator, left: Code, right: Code, modular: bool) -> Code:
    sign, name = RING[operator]
    low, high = result_range(sign, left.range, right.range)
    if low >= LOWEST and high <= HIGHEST:
        return integer(low) if low == high else Code(f"({name} {left.text} {right.text})", INT, low, high)
    if modular:
        return Code(f"({name} {left.text} {right.text})")
    if sign != "-" and left.low == left.high:
        left, right = right, left
    if right.low == right.high and abs(right.low) < 2**62:
        size = abs(right.low)
        most = HIGHEST // size if sign == "*" else HIGHEST - size
        return _ring(body, operator, within(body, left, -most, most), right, modular)
    a, b = body.keep(left).text, body.keep(right).text
    result = body.keep(Code(f"({name} {a} {b})", INT, max(low, LOWEST), min(high, HIGHEST)))
    if sign == "*":
        # A float is near enough to tell that a product is short of 2^63.
        product = f"(f64.mul (f64.convert_i64_s {a}) (f64.convert_i64_s {b}))"
        body.exit_if(f"(f64.gt (f64.abs {product}) f64:9.2e18)")
    else:
        body.exit_if(f"(lt_s (and (xor {a} {result.text}) (xor {b} {result.text if sign == '+' else a})) 0)")
    return result


def _bitwise(operator: Operator, left: Code, right: Code) -> Code:
    text, kinds = f"({BITWISE[operator]} {left.text} {right.text})", left.kinds & right.kinds & BOOL or INT
    masks = [side.high for side in (left, right) if side.low >= 0]
    if operator is Operator.AND and masks:
        return Code(text, kinds, 0, min(masks))
    size = 1 << max(~left.low, left.high, ~right.low, right.high).bit_length()
    return Code(text, kinds, 0 if len(masks) == 2 else -size, size - 1)


def _division(body: Body, operator: Operator, left: Code, right: Code) -> Code:
    name = _DIVISIONS[operator]
    if operator in (Operator.UNSIGNED_QUOTIENT, Operator.UNSIGNED_REMAINDER):
        left, right = within(body, left, 0, HIGHEST), within(body, right, 1, HIGHEST)
    elif right.low <= 0 <= right.high:
        right = body.keep(right)
        body.exit_if(f"(eqz {right.text})")
    if right.low < 0 and name == "div":
        left = within(body, left, LOWEST + 1, HIGHEST)
    is_unsigned = left.low >= 0 and right.low >= 0
    text = f"({name}_{'u' if is_unsigned else 's'} {left.text} {right.text})"
    if name == "rem":
        return Code(text, INT, *result_range("%", left.range, right.range))
    largest = max(-left.low, left.high) // max(right.low, 1)
    return Code(text, INT, 0 if is_unsigned else -largest, min(largest, HIGHEST))
