"""The expressions for which the classic compiler finds no type, or makes code that loses a value.

Its code leaves each result where it arose, in the ALU or just above the frame, until it is used.
"""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Fault, Site, Term
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.types import S16
from pentaglot_analyzers.languages.b4.syntax import tree

_OPERATOR_RESULT = 4
"""The word of its frame in which a library operator leaves its result."""
_BY_LIBRARY = ("*", "/", "%", "^")
_BITWISE = ("&", "|", "!")
_CASTS = ("..", ":", "sys.odd")
_TYPED_BY_OPERANDS = ("+", "-", *_BY_LIBRARY, *COMPARISONS)
_TYPED_BY_DESTINATION = (*_BY_LIBRARY, *_BITWISE, "<<", ">>", "..", ":")


def _is_call(term: Term) -> bool:
    """Whether the term itself runs a function, as some operators and wide items do."""
    value = term.value
    if isinstance(value, typed.Operation) and term.operator not in (*_BITWISE, *_CASTS):
        is_signed_shift = term.operator == ">>" and value.operands == S16
        return term.operator in _BY_LIBRARY or value.operands.size > 1 or is_signed_shift
    is_wide_item = isinstance(value, typed.Item | typed.Pop) and value.type.size > 1
    return is_wide_item or isinstance(value, typed.Invoke)


def _ends_in_alu(term: Term) -> bool:
    return bool(term.operator) and term.operator not in _CASTS and not _is_call(term)


def _makes_calls(term: Term) -> bool:
    return any(map(_is_call, term.walk()))


def _overwrites(model: Model, later: Term, earlier: Term) -> bool:
    """Whether a call in one term reaches the word above the frame in which the other's result waits."""
    if not _is_call(earlier):
        return False
    offset = (
        earlier.value.function.result_offset if isinstance(earlier.value, typed.Invoke) else _OPERATOR_RESULT
    )
    for call in filter(_is_call, later.walk()):
        found = (
            model.functions.get(call.value.function.name) if isinstance(call.value, typed.Invoke) else None
        )
        if found is None or found[1].size > offset:
            return True
    return False


def _needs_code(term: Term) -> bool:
    return any(
        _is_call(part)
        or _ends_in_alu(part)
        or isinstance(part.value, typed.Item | typed.Pop)
        or isinstance(part.node, tree.Pointer)
        for part in term.walk()
    )


def _grows_frame(term: Term) -> bool:
    return any(
        isinstance(part.node, tree.Pointer)
        or part.operator in ("<=", ">=", "!=")
        or (
            part.operator in ("<", ">")
            and isinstance(part.value, typed.Operation)
            and part.value.operands == S16
        )
        for part in term.walk()
    )


def _uses_alu(model: Model, value: typed.Value, depth: int = 0) -> bool:
    if isinstance(value, typed.Operation | typed.Item | typed.Pop):
        return True
    if isinstance(value, typed.Invoke) and value.function.name not in model.functions:
        return value.function.name != "sys.get_lib_version"
    inner = list(typed.operands_of(value))
    if isinstance(value, typed.Invoke) and depth < 2:
        for step in model.functions[value.function.name][1].steps:
            match step.action:
                case (
                    typed.Write(value=part)
                    | typed.Return(typed.Write(value=part))
                    | typed.Goto(unless=part)
                    | typed.Evaluate(part)
                ) if part is not None:
                    inner.append(part)
    return any(_uses_alu(model, part, depth + isinstance(value, typed.Invoke)) for part in inner)


def faults(model: Model, site: Site) -> Iterator[Fault]:
    """What the reference rejects comes first, since it then makes no code at all."""
    for term in site.walk():
        if term.operator in _TYPED_BY_OPERANDS:
            yield from _untyped(term)
    yield from _assignment(model, site)
    for term in site.walk():
        yield from _lost(model, site, term)


def _has_no_type(term: Term) -> bool:
    return term.operator in _TYPED_BY_DESTINATION or isinstance(term.node, tree.Raw)


def _untyped(term: Term) -> Iterator[Fault]:
    for part in term.parts:
        for inner in part.walk():
            if isinstance(inner.value, typed.Invoke) and inner.parts:
                yield Fault(inner, f"drops the arguments of a call that is an operand of `{term.operator}`")
    leader = term.parts[0 if isinstance(term.parts[1].node, tree.Number) else 1]
    if _has_no_type(leader):
        yield Fault(leader, f"finds no type for this as an operand of `{term.operator}`, and rejects it")


def _assignment(model: Model, site: Site) -> Iterator[Fault]:
    term = site.term
    match site.statement, site.action:
        case tree.Assign(target=tree.Pointer()), _:
            if term.value.type.size > 1:
                yield Fault(
                    term, "crashes on writing several words through a pointer", "Write one word at a time"
                )
            elif _has_no_type(term):
                yield Fault(term, "finds no type for this when it goes through a pointer, and rejects it")
        case tree.Assign(target=tree.Name(text=name) as target), typed.Write(typed.Load() as lvalue):
            if "." in name and lvalue.variable.storage is Storage.GLOBAL:
                advice = "Assign the whole struct, or change a local copy"
                yield Fault(Term(target, lvalue), "rejects assigning a member of a global struct", advice)
            elif "." in name and _needs_code(term):
                yield Fault(term, "leaves out the code for a member's new value, and stores leftovers")
            elif isinstance(term.node, tree.StructValue):
                yield from _overlap(term, lvalue)
        case _, typed.Insert(array, at, item) if at is not None:
            index = term.parts[0]
            if _ends_in_alu(index) or any(
                isinstance(p.value, typed.Invoke) and p.parts for p in index.walk()
            ):
                yield Fault(index, "loses a computed index of `insert`")
            elif (
                isinstance(item, typed.Item)
                and item.array == array
                and (const_bits(item.at) or 0) > (const_bits(at) or 0)
            ):
                yield Fault(term.parts[1], "reads this item after `insert` has moved the items up")
    if site.target and _overwrites(model, term, index := site.target.parts[0]):
        yield Fault(index, "overwrites this index while it works out the item's new value")


def _overlap(term: Term, lvalue: typed.Load) -> Iterator[Fault]:
    for member, part in zip(lvalue.type.members, term.parts, strict=False):
        value = part.value
        if (
            isinstance(value, typed.Load)
            and value.variable == lvalue.variable
            and value.offset < member.offset
        ):
            advice = "Copy the member to a variable first"
            yield Fault(part, "stores a struct member by member, so this one has changed already", advice)


def _lost(model: Model, site: Site, term: Term) -> Iterator[Fault]:
    node, value, parts = term.node, term.value, term.parts
    if term.operator in _BITWISE and value.type.size > 1:
        advice = "Take the words with `:0` and `:1`, work on each, and join them with `..`"
        yield Fault(term, f"applies `{term.operator}` to only one word of a 32-bit value", advice)
    elif isinstance(node, tree.Pointer) and value.type.size > 1:
        yield Fault(term, "reads only the first word through a pointer rightly", "Read one word at a time")
    elif term.operator == "sys.odd" and _needs_code(parts[0]):
        yield Fault(parts[0], "leaves out the code for the operand of `sys.odd`, and tests leftovers")
    elif term.operator == "..":
        low = parts[1].value
        if isinstance(parts[0].node, tree.Number) or (isinstance(low, typed.Literal) and low.bits):
            yield Fault(term, "makes two words of a number beside `..`, and joins the wrong ones")
    elif isinstance(node, tree.Index):
        if value.type.size == 1 and _ends_in_alu(parts[0]):
            yield Fault(parts[0], "overwrites this index before it is used, and reaches the wrong item")
    elif isinstance(node, tree.StructValue):
        for n, part in enumerate(parts):
            if _ends_in_alu(part) or any(_overwrites(model, later, part) for later in parts[n + 1 :]):
                yield Fault(part, "stores a wrong value for a member that is computed in place")
    elif _is_call(term):
        for part in parts[1:]:
            if _grows_frame(part) or (_makes_calls(part) and not _passes_on(site, term, part)):
                kind = "left operand" if term.operator else "earlier arguments"
                yield Fault(part, f"loses the {kind} while it works this out")
    elif len(parts) == 2 and term.operator and _uses_alu(model, parts[1].value):
        yield Fault(parts[1], f"loses the left operand of `{term.operator}` while it works this out")


def _passes_on(site: Site, term: Term, part: Term) -> bool:
    """In `f(x, g(x))`, the first argument is overwritten with itself."""
    is_second = part is term.parts[1] and isinstance(part.value, typed.Invoke) and bool(part.parts)
    return is_second and site.text_of(part.parts[0]) == site.text_of(term.parts[0])
