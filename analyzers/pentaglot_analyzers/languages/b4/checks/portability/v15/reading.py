"""Text that the reference misreads. It has no parser: it knows a piece of a line by its ends and spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.syntax import tree

_SIGN = re.compile(r"[-+*/%&|^<>!]|==")
_EMPTY_LIST = re.compile(r"\( +\)|\[ +\]")
_STEP = re.compile(r"\+\+|--")
_KEYWORDS = re.compile(r"else if|(?:def|sig) [\w.]+\(.*\)")
_UPDATE = re.compile(r"\S+ ([-+*/%]=) ")


def spacing(code: Code, node: tree.Statement) -> Iterator[Flaw]:
    """The places where the reference wants exactly one space, or none."""
    match node:
        case tree.Declare():
            words = f"{node.keyword} {node.type.text} {node.name.text}"
            if node.value:
                yield from _spelled(code, node.start, node.value.start, f"{words} = ", may_pad=True)
            else:
                yield from _spelled(code, node.start, node.end, words)
        case tree.Field():
            yield from _spelled(code, node.start, node.name.end, f"{node.type.text} {node.name.text}")
        case tree.Named():
            yield from _spelled(code, node.start, node.end, f"{node.keyword} {node.name.text}")
        case tree.Header():
            opening = code.text.index("(") + 1
            yield from _spelled(code, node.start, opening, f"{node.keyword} {node.name.text}(")
        case tree.Assign(target=target, operator=sign) if sign.text in ("++", "--"):
            yield from _spelled(code, node.start, node.end, code.of(target) + sign.text)
        case tree.Assign(target=target, operator=sign) if sign.text != "=":
            wanted = f"{code.of(target)} {sign.text} "
            yield from _spelled(code, node.start, node.value.start, wanted, may_pad=True)
        case tree.Command(value=value) if value:
            yield from _spelled(code, node.start, value.start, f"{node.keyword} ", may_pad=True)


def tight_spacing(code: Code) -> Iterator[Flaw]:
    for node in code.nodes:
        if isinstance(node, tree.Call | tree.Header | tree.ArrayValue) and not _listed(node):
            for found in _EMPTY_LIST.finditer(code.text, node.start, node.end):
                yield from _spelled(code, *found.span(), found[0].replace(" ", ""))
        match node:
            case tree.Call(name=name) | tree.Index(array=name) if code.text[name.end] == " ":
                end = len(code.text) - len(code.text[name.end :].lstrip())
                yield from _spelled(code, node.start, end + 1, name.text + code.text[end])
            case tree.Raw() if ", $" in code.of(node) or ", &" in code.of(node):
                yield from _spelled(code, node.start, node.end, code.of(node).replace(" ", ""))
            case tree.ArrayValue(type=tree.Name()):
                opening = code.text.index("[", node.start) + 1
                written = code.text[node.start : opening]
                if re.search(r"\( | ,| \[", written):
                    yield from _spelled(code, node.start, opening, written.replace(" ", ""))
            case tree.Instruction() if "  " in code.of(node).strip("{ }"):
                yield from _spelled(code, node.start, node.end, " ".join(code.of(node).split()))


def _spelled(code: Code, start: int, end: int, wanted: str, may_pad: bool = False) -> Iterator[Flaw]:
    written = code.text[start:end]
    if not (written.startswith(wanted) if may_pad else written == wanted):
        advice = f"Write {quote(wanted.strip())}" + " and a space" * wanted.endswith(" ")
        yield Flaw(tree.Missing(start, end), "rejects this spacing", advice, wanted)


def misread(code: Code, node: tree.Expr | tree.Statement) -> Iterator[Flaw]:
    """What goes wrong in one node, whatever is in its parts."""
    text = code.of(node)
    if isinstance(node, tree.Call | tree.StructValue | tree.ArrayValue | tree.Header):
        for part in _listed(node):
            if "," in code.of(part):
                flaw = Flaw(
                    part, "cuts a list at every comma, even at one inside this, and rejects the pieces"
                )
                is_fixed = isinstance(node, tree.ArrayValue | tree.Header)
                yield flaw._replace(advice="Assign the value in a statement of its own") if is_fixed else flaw
    is_item_write = isinstance(node, tree.Assign) and isinstance(node.target, tree.Index)
    is_compound = is_item_write or isinstance(node, tree.Call | tree.Index | tree.Binary | tree.ArrayValue)
    if is_compound and (found := _STEP.search(text) or _UPDATE.match(text)):
        sign = found[found.lastindex or 0]
        advice = "Take it out of the list" if isinstance(node, tree.ArrayValue) else ""
        yield Flaw(node, f"takes the {quote(sign)} in this for an assignment, and rejects it", advice)
    if (is_compound or isinstance(node, tree.Assign)) and (found := _KEYWORDS.search(text)):
        yield Flaw(node, f"takes the {quote(found[0])} in this for the start of a block", "Reword the text")
    if isinstance(node, tree.Binary) and (behaviour := _misread_operation(code, node)):
        yield Flaw(node, behaviour)
    if isinstance(node, tree.Unary):
        operand = code.of(node.operand)
        if " " in operand or (_SIGN.search(operand) and text[1] != " "):
            yield Flaw(node, "rejects `!` before an operand that holds a space or an operator")


def _listed(node: tree.Call | tree.StructValue | tree.ArrayValue | tree.Header) -> tuple[tree.Expr, ...]:
    if isinstance(node, tree.Header):
        return tuple([field.default for field in node.parameters if field.default])
    return node.arguments if isinstance(node, tree.Call) else node[-1]


def _misread_operation(code: Code, node: tree.Binary) -> str | None:
    text, left, right, sign = code.of(node), code.of(node.left), code.of(node.right), node.operator
    if re.match(r"\w+\[", text):
        if re.search(r"\] *=", text):
            return "takes `==` after an array's item for an assignment, and rejects it"
        if text.endswith("]"):
            return "takes all from the first `[` to the last `]` for one index, and rejects it"
    if re.match(r"[\w.]+#?\(", text) and text.endswith(")"):
        return "takes all from the first `(` to the last `)` for one call, and rejects it"
    if " " in left + right:
        return "ends an operand at its first space, and rejects this"
    if sign.start == node.left.end:
        if sign.text in ("<<", ">>", "**"):
            return f"rejects `{sign.text}` with no space before it"
        is_spaced = node.right.start > sign.start + len(sign.text)
        if _SIGN.match(right) if is_spaced else _SIGN.search(right):
            return f"cuts this at the sign in {quote(right)}, and rejects the pieces"
    return None
