"""Expressions that the reference reads rightly, but cannot type or works out wrongly.

It keeps an intermediate result where it arose: in the ALU, or in the frame of the call that gave it. The
next operation or call overwrites that.
"""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.integers import COMPARISONS, bounds
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.semantics.declarations import FRAME_HEADER
from pentaglot_analyzers.languages.b4.spec.types import BOOL, S16, U16, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.grammar import SHIFTS

_SCALING = ("*", "/", "%", "**")
_ORDERINGS = ("<", ">", "<=", ">=")


def routine(code: Code, node: tree.Expr) -> str | None:
    """The function that the reference calls for a node, if it calls one."""
    if isinstance(node, tree.Call) and code.callee(node):
        return node.name.text
    if isinstance(node, tree.Call | tree.Index):
        return "sys.array_read" if code.type(node).size > 1 else None
    if not isinstance(node, tree.Binary):
        return None
    op, kind = node.operator.text, code.operand_type(node)
    is_call = op in (*_SCALING, "^") or (kind.size > 1 and op not in "&|") or (op == ">>" and kind == S16)
    return f"{kind.name} {op}" if is_call else None


def _calls(code: Code, node: tree.Expr) -> bool:
    return bool(routine(code, node)) or any(_calls(code, part) for part, _ in code.parts(node))


def _stays_in_frame(code: Code, node: tree.Expr) -> bool:
    """Whether the result is left where the next call puts its frame."""
    if isinstance(node, tree.Binary) and node.operator.text in SHIFTS and code.of(node.right) != "1":
        return False
    is_inverted = isinstance(node, tree.Binary) and node.operator.text in ("<=", ">=")
    return not is_inverted and routine(code, node) not in (None, "sys.array_read")


def _spoils(code: Code, earlier: tree.Expr, later: tree.Expr) -> bool:
    """Whether a call in `later` has a frame that reaches the word where `earlier` left its result."""
    if not _stays_in_frame(code, earlier):
        return False
    giver = code.callee(earlier) if isinstance(earlier, tree.Call) else None
    offset = giver.result_offset if giver else FRAME_HEADER + 2 * code.type(earlier).size
    own = code.model.functions.get(routine(code, later) or "")
    reaches = own[1].size > offset if own else routine(code, later) is not None
    return reaches or any(_spoils(code, earlier, part) for part, _ in code.parts(later))


def _stays_in_alu(code: Code, node: tree.Expr) -> bool:
    return isinstance(node, tree.Binary | tree.Unary) and not routine(code, node)


def _uses_alu(code: Code, node: tree.Expr) -> bool:
    if isinstance(node, tree.Call):
        return bool(code.callee(node)) or node.name.text.endswith(".pop")
    if isinstance(node, tree.StructValue):
        return any(_uses_alu(code, member) for member in node.members)
    return isinstance(node, tree.Binary | tree.Unary | tree.Index)


def untyped(code: Code, node: tree.Expr, context: Type | None, again: bool = False) -> Iterator[Flaw]:
    """`context` is the type that the reference passes down. With `again`, it compiles the node twice."""
    match node:
        case tree.Number() if context:
            lowest, highest = bounds(context.bits, context.signed)
            if not context.is_integer or not lowest <= node.value <= highest:
                yield Flaw(node, f"reads this number as the destination's `{context.name}`, and rejects it")
            elif node.has_sign and context == U16:
                yield Flaw(node, "rejects a sign on a `u16`", "Remove the sign", code.of(node)[1:])
        case tree.Binary():
            yield from _untyped_operation(code, node, context, again)
        case tree.Unary():
            if context is None:
                yield _no_destination(node, "!")
            yield from untyped(code, node.operand, context, again)
        case _:
            is_call = isinstance(node, tree.Call)
            if again and isinstance(node, tree.Call) and node.arguments and code.callee(node):
                yield Flaw(node, "loses the arguments of a call that is an operand")
            is_unchecked = is_call and getattr(node, "unchecked", False)
            for part, kind in code.parts(node, context):
                yield from untyped(code, part, None if is_unchecked else kind, again)


def _untyped_operation(code: Code, node: tree.Binary, context: Type | None, again: bool) -> Iterator[Flaw]:
    op, left, right = node.operator.text, node.left, node.right
    if op in (*_SCALING, *SHIFTS) and not (context and context.is_integer):
        yield _no_destination(node, op)
    if op in SHIFTS:
        if isinstance(right, tree.Number) and right.value == 0:
            yield Flaw(node, "gives 0 for a shift by 0", "Remove the shift", code.of(left))
        elif isinstance(right, tree.Number) and code.of(right).startswith("0b"):
            yield Flaw(
                right, "reads a shift's count in binary as 0", f"Write `{right.value}`", str(right.value)
            )
        yield from untyped(code, left, context, again)
        return
    kind = code.operand_type(node, context)
    # One side sets the type of the other, so nothing tells it its own.
    leading, other = (left, right) if isinstance(right, tree.Number) else (right, left)
    yield from untyped(code, leading, None, True)
    passes_down = op in "+-" and kind.size == 1
    yield from untyped(code, other, context if passes_down else kind, True)


def _no_destination(node: tree.Expr, op: str) -> Flaw:
    return Flaw(node, f"takes the type of `{op}` from where its result goes, finds none here, and rejects it")


def overwritten(code: Code, node: tree.Expr | tree.Statement) -> Iterator[Flaw]:
    """The results that one node loses, whatever is in its parts."""
    match node:
        case tree.Call() if code.callee(node):
            yield from _lost_arguments(code, node.arguments)
        case tree.Call(arguments=(at, value)):
            yield from untyped(code, at, U16, again=True)
            yield from _lost_index(code, at, value, code.item_type(node))
        case tree.Assign(target=tree.Index() as target):
            yield from _lost_index(code, target.at, node.value, code.type(target))
        case tree.Assign(target=tree.Name(text=name), value=tree.StructValue(members=members)):
            done = [f"{name}.{member.name}" for member in code.type(node.target).members]
            yield from _changed_members(code, done, members)
        case tree.Index() if routine(code, node) and _stays_in_frame(code, node.at):
            yield Flaw(node.at, "overwrites this index before it fetches the item")
        case tree.StructValue(members=members):
            for index, member in enumerate(members):
                yield from (_lost(code, member, m) for m in members[index + 1 :] if _spoils(code, member, m))
        case tree.Binary(left=left, right=right):
            if routine(code, node):
                yield from _lost_arguments(code, (left, right))
            elif node.operator.text in _ORDERINGS and code.operand_type(node) == S16:
                for side in (left, right):
                    if _uses_alu(code, side) and not _is_upper_limit(node):
                        yield Flaw(side, "compares `s16` values wrongly if it has to work one of them out")
            elif _spoils(code, left, right):
                yield _lost(code, left, right)


def _is_upper_limit(node: tree.Binary) -> bool:
    """The reference compares `x+dx > 127` without signs, which is right unless the sum is negative."""
    is_sum = isinstance(node.left, tree.Binary) and node.left.operator.text == "+"
    return is_sum and isinstance(node.right, tree.Number) and node.right.value > 0


def _changed_members(code: Code, names: list[str], values: tuple[tree.Expr, ...]) -> Iterator[Flaw]:
    changed = set()
    for name, value in zip(names, values, strict=True):
        if code.of(value) in changed:
            yield Flaw(value, "stores the members one by one, so this one has already changed")
        elif code.of(value) != name:
            changed.add(name)


def _lost_arguments(code: Code, arguments: tuple[tree.Expr, ...]) -> Iterator[Flaw]:
    for index, argument in enumerate(arguments[1:], 1):
        if _calls(code, argument) and not _passes_on(code, argument, arguments[:index]):
            yield _lost(code, arguments[0], argument)


def _passes_on(code: Code, node: tree.Expr, earlier: tuple[tree.Expr, ...]) -> bool:
    """Whether a call starts with the very arguments that it overwrites, and is likely to keep them."""
    if isinstance(node, tree.Binary) and node.operator.text in ("*", "/", *SHIFTS, *COMPARISONS):
        return False
    own = [code.of(part) for part, _ in code.parts(node)][: len(earlier)]
    return routine(code, node) not in (None, "sys.array_read") and own == list(map(code.of, earlier))


def _lost_index(code: Code, at: tree.Expr, value: tree.Expr, item: Type) -> Iterator[Flaw]:
    is_copied = item.size > 1 and _stays_in_frame(code, at)
    if is_copied or _spoils(code, at, value) or (_stays_in_alu(code, at) and _uses_alu(code, value)):
        yield _lost(code, at, value)


def _lost(code: Code, earlier: tree.Expr, later: tree.Expr) -> Flaw:
    return Flaw(later, f"overwrites the value of {quote(code.of(earlier))} while it works this out")


def is_inverted(code: Code, node: tree.Expr) -> bool:
    """Whether the reference gives a `bool` with its upper bits set."""
    if isinstance(node, tree.Binary) and node.operator.text == "|":
        return is_inverted(code, node.left) or is_inverted(code, node.right)
    if isinstance(node, tree.Binary) and node.operator.text == "&":
        return is_inverted(code, node.left) and is_inverted(code, node.right)
    if isinstance(node, tree.Binary):
        return node.operator.text in ("<=", ">=") or (node.operator.text == "!=" and not routine(code, node))
    return isinstance(node, tree.Unary) and code.type(node) == BOOL
