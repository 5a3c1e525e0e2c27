"""The fix for an expression that assumes precedence: 1.5 groups by the spaces around operators."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import pairwise

from pentaglot_analyzers.base.integers import COMPARISONS

PRECEDENCE = {"**": 7, "*": 6, "/": 6, "%": 6, "+": 5, "-": 5, "<<": 4, ">>": 4, "&": 3, "^": 2, "|": 1}
_BITWISE = ("&", "^", "|")
# The reference compiler cannot read these without spaces, nor an operand that starts with a sign.
_NEED_SPACES = ("**", "<<", ">>")


def respaced(terms: Sequence[str], ops: Sequence[str], spaced: Container[int]) -> str | None:
    """The expression with one spaced operator and its usual grouping, if there is such a form."""
    comparisons = sum(op in COMPARISONS for op in ops)
    if comparisons == 1 and any(
        op in _BITWISE and n in spaced and not (terms[n][0].isdigit() or terms[n + 1][0].isdigit())
        for n, op in enumerate(ops)
    ):
        # In `a & b > c` it takes the types to tell a mask from a logical and.
        return None
    of_comparison = 3.5 if comparisons > 1 else 0
    ranks = [
        PRECEDENCE.get(op, of_comparison) if n in spaced else len(PRECEDENCE) for n, op in enumerate(ops)
    ]
    last = min(reversed(range(len(ranks))), key=ranks.__getitem__)
    if any(a < b for half in (ranks[:last], ranks[last + 1 :]) for a, b in pairwise(half)):
        return None
    text = terms[0]
    for n, (op, term) in enumerate(zip(ops, terms[1:], strict=True)):
        if n != last and (op in _NEED_SPACES or term[0] in "+-*!<"):
            return None
        text += f" {op} {term}" if n == last else op + term
    return text
