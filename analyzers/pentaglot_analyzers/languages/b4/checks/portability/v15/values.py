"""The flaws that depend on what a variable holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.checks.portability.v15.evaluation import is_inverted, routine
from pentaglot_analyzers.languages.b4.semantics.declarations import Key, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.types import BOOL, STR, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.printer import walk

_Uses = dict[Key, list[tuple[int, Role]]]


def findings(model: Model, lines: dict[int, Code]) -> Iterator[Diagnostic]:
    uses: _Uses = defaultdict(list)
    for first, unit in model.units:
        for mention in unit.mentions:
            uses[mention.declaration.key].append((first + mention.line, mention.role))
    yield from _leftovers(model, lines, uses)
    yield from _powers(lines, uses)
    yield from _compared_truths(lines)


def _leftovers(model: Model, lines: dict[int, Code], uses: _Uses) -> Iterator[Diagnostic]:
    """Locals that are read before anything is stored in them. The stack is clean until the first call."""
    addressed: set[Key] = set().union(*[unit.addressed for _, unit in model.units])
    is_clean = True
    for code in cancellable(lines.values(), 32):
        node = code.clauses()[0]
        if (
            isinstance(node, tree.Declare)
            and node.keyword == "let"
            and (variable := code.variable(node.name))
        ):
            is_empty = node.value is None or (
                isinstance(node.value, tree.ArrayValue) and not node.value.items
            )
            is_stale = code.function or code.in_loop or not is_clean
            is_unset = is_empty and is_stale and variable.key not in addressed
            if is_unset and _is_read_first(variable.name, uses[variable.key], lines):
                yield code.warning(_uninitialised(code, node, variable.type))
        is_clean = is_clean and (code.function is not None or not any(_soils(code, n) for n in code.nodes))


def _soils(code: Code, node: tree.Expr) -> bool:
    return bool(node.items if isinstance(node, tree.ArrayValue) else routine(code, node))


def _is_read_first(name: str, uses: list[tuple[int, Role]], lines: dict[int, Code]) -> bool:
    """An array with just one item set counts as unset for a loop that reads it."""
    later = [(line, role) for line, role in uses if role is not Role.DEFINITION and line in lines]
    for set_items, line in enumerate(sorted({line for line, _ in later})):
        code = lines[line]
        node = code.clauses()[0]
        target = node.target if isinstance(node, tree.Assign) else None
        if isinstance(node, tree.Assign) and code.of(node.target) == name:
            reads = [n for n in walk(node) if isinstance(n, tree.Name) and n.text == name]
            return node.operator.text != "=" or len(reads) > 1
        if any(isinstance(n, tree.Call) and n.name.text.startswith(f"{name}.") for n in code.nodes):
            return False
        if (line, Role.READ) in later:
            is_array_set = set_items and not any(
                isinstance(n, tree.Index) and code.in_loop for n in code.nodes
            )
            return not is_array_set and not isinstance(node, tree.Instruction)
        if not (isinstance(target, tree.Index) and isinstance(target.at, tree.Number)) or set_items:
            return False
    return False


def _uninitialised(code: Code, node: tree.Declare, kind: Type) -> Flaw:
    behaviour = f"leaves old memory in {quote(node.name.text)}, which is read before it is set"
    if kind.item or kind.members:
        return Flaw(node.name, behaviour, "Give it its first values")
    value = {BOOL: "false", STR: '""'}.get(kind, "0")
    return Flaw(node.name, behaviour, f"Start it at {quote(value)}", f"{code.of(node.name)} = {value}")


def _powers(lines: dict[int, Code], uses: _Uses) -> Iterator[Diagnostic]:
    for code in cancellable(lines.values(), 32):
        for node in code.nodes:
            is_power = isinstance(node, tree.Binary) and node.operator.text == "**"
            if is_power and _starts_at_zero(code, node.right, lines, uses):
                behaviour = "gives the base itself, and not 1, for a power of 0"
                yield code.warning(Flaw(node, behaviour, "Test for an exponent of 0 first"))


def _starts_at_zero(code: Code, node: tree.Expr, lines: dict[int, Code], uses: _Uses) -> bool:
    variable = code.variable(node) if isinstance(node, tree.Name) else None
    if variable is None:
        return isinstance(node, tree.Number) and node.value == 0
    declared = next((line for line, role in uses[variable.key] if role is Role.DEFINITION), None)
    if declared not in lines or any(declared < line < code.number for line, _ in uses[variable.key]):
        return False
    start = getattr(lines[declared].clauses()[0], "value", None)
    return variable.owner is not None and isinstance(start, tree.Number) and start.value == 0


def _compared_truths(lines: dict[int, Code]) -> Iterator[Diagnostic]:
    # From which line on each variable, or each function's result, may have its upper bits set.
    inverted: dict[Key, int] = {}
    for code in cancellable(lines.values(), 32):
        for key, value, is_local in _stores(code):
            if _holds(code, value, inverted):
                inverted.setdefault(key, code.number + 1 if is_local and not code.in_loop else 0)
    for code in cancellable(lines.values(), 32):
        for node in code.nodes:
            is_test = isinstance(node, tree.Binary) and node.operator.text in ("==", "!=")
            if is_test and (_holds(code, node.left, inverted) or _holds(code, node.right, inverted)):
                behaviour = "compares all 16 bits of a `bool`, and `!`, `!=`, `<=` and `>=` set the upper"
                advice = "Test the value itself, or use `^` for `!=`"
                yield code.warning(Flaw(node, f"{behaviour} ones", advice))


def _stores(code: Code) -> Iterator[tuple[Key, tree.Expr, bool]]:
    """Where the line puts each value, and whether only later lines can see it there."""
    node = code.statement
    if isinstance(node, tree.Command) and node.keyword == "return" and node.value and code.function:
        yield code.function.key, node.value, False
    elif isinstance(node, tree.Declare | tree.Assign):
        variable = code.variable(node.name if isinstance(node, tree.Declare) else node)
        if variable and node.value:
            yield variable.key, node.value, variable.owner is not None
    for call in code.nodes:
        if isinstance(call, tree.Call) and (callee := code.callee(call)):
            for (name, kind, _), argument in zip(callee.parameters, call.arguments, strict=False):
                yield Variable(name, kind, Storage.PARAMETER, callee.name).key, argument, False


def _holds(code: Code, node: tree.Expr, inverted: dict[Key, int]) -> bool:
    named = None if isinstance(node, tree.Binary) else code.declarations.get(node.start)
    if named is None or named.key not in inverted:
        return is_inverted(code, node)
    return inverted[named.key] <= code.number and code.type(node) == BOOL
