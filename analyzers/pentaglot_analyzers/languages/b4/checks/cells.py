"""Cells: the numbers and flags that a value is made of. The abstract program has a variable for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.base.integers import COMPARISONS, bounds, wrap
from pentaglot_analyzers.flow.absint.program import Binary, Opaque, Term, Unknown, Wrap
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.spec.types import BOOL, U16, U32, Type

_ON_FLAGS = {"&": "&&", "|": "||", "^": "!="}


class Cell(NamedTuple):
    """A number, which is negative if its type says so, or a `bool`, which is 0 or 1."""

    type: Type
    term: Term


def layout(kind: Type, path: str = "") -> list[tuple[str, Type]]:
    """The path, such as `.x`, and the type of each cell."""
    if kind.members:
        return [cell for member in kind.members for cell in layout(member.type, f"{path}.{member.name}")]
    return [(path, kind)] if kind.size else []


def cell_name(variable: Variable, path: str) -> str:
    owner = "" if variable.owner is None else f"in {variable.owner}"
    return f"{variable.name}{path}\0{variable.ordinal}\0{owner}"


def is_global(name: str) -> bool:
    return name.endswith("\0")


def length_name(array: Variable) -> str:
    return cell_name(array, ".len()")


def cells_of(variable: Variable) -> list[tuple[str, Type]]:
    """The name and type of each cell. An array of structs is an array for each member."""
    return [(cell_name(variable, path), kind) for path, kind in layout(variable.type.item or variable.type)]


def unknown(kind: Type) -> list[Cell]:
    return [Cell(t, Unknown(*((0, 1) if t == BOOL else bounds(t.bits, t.signed)))) for _, t in layout(kind)]


def wrapped(term: Term, kind: Type) -> Term:
    if isinstance(term, int):
        return term & 1 if kind == BOOL else wrap(term, kind.bits, kind.signed)
    return Wrap(term, 1 if kind == BOOL else kind.bits, kind.signed)


def recast(cells: Sequence[Cell], kind: Type, offset: int = 0) -> list[Cell]:
    """The same words from `offset` on, read as another type."""
    by_offset, at = {}, 0
    for cell in cells:
        by_offset[at] = cell
        at += cell.type.size
    found = []
    for _, wanted in layout(kind):
        given = by_offset.get(offset)
        if given and given.type == wanted:
            term = given.term
        elif given and given.type.size == wanted.size and given.type != BOOL:
            term = wrapped(given.term, wanted)
        else:
            words = list(_words(cells))[offset : offset + wanted.size]
            term = wrapped(
                Binary("+", Binary("<<", words[0], 16), words[1]) if words[1:] else words[0], wanted
            )
        found.append(Cell(wanted, term))
        offset += wanted.size
    return found


def _words(cells: Sequence[Cell]) -> Iterator[Term]:
    for kind, term in cells:
        if kind.size == U32.size:
            yield Binary(">>", wrapped(term, U32), 16)
        # A `bool` is only the lowest bit of its word.
        yield unknown(U16)[0].term if kind == BOOL else wrapped(term, U16)


def operated(sign: str, result: Type, operands: Type, left: Term, right: Term) -> Term:
    if operands == BOOL:
        return Binary(_ON_FLAGS.get(sign, sign), left, right)
    if sign in ("*", "/") and right == 1 and result == operands:
        return left
    if sign in COMPARISONS:
        return Binary(sign, left, right)
    if sign in ("<<", ">>") and isinstance(right, int) and right >= operands.bits:
        return 0
    return wrapped(Opaque((left, right)) if sign == "**" else Binary(sign, left, right), result)
