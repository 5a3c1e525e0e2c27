"""Finds the 1.5 spelling of an expression that was written for a language with precedence."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import pairwise

from pentaglot_analyzers.base.integers import COMPARISONS

PRECEDENCE = {"**": 7, "*": 6, "/": 6, "%": 6, "+": 5, "-": 5, "<<": 4, ">>": 4, "&": 3, "^": 2, "|": 1}
_BITWISE = ("&", "^", "|")
# The reference compiler cannot read these without spaces, nor an operand that starts with a sign.
_NEED_SPACES = ("**", "<<", ">>")


def respaced(terms: Sequence[str], signs: Sequence[str], spaced: Container[int]) -> str | None:
    """The expression with one spaced operator and its usual grouping, if there is such a spelling."""
    comparisons = sum(sign in COMPARISONS for sign in signs)
    if comparisons == 1 and any(
        sign in _BITWISE and n in spaced and not (terms[n][0].isdigit() or terms[n + 1][0].isdigit())
        for n, sign in enumerate(signs)
    ):
        # In `a & b > c` it takes the types to tell a mask from a logical and.
        return None
    of_comparison = 3.5 if comparisons > 1 else 0
    ranks = [
        PRECEDENCE.get(sign, of_comparison) if n in spaced else len(PRECEDENCE)
        for n, sign in enumerate(signs)
    ]
    last = min(reversed(range(len(ranks))), key=ranks.__getitem__)
    if any(a < b for half in (ranks[:last], ranks[last + 1 :]) for a, b in pairwise(half)):
        return None
    text = terms[0]
    for n, (sign, term) in enumerate(zip(signs, terms[1:], strict=True)):
        if n != last and (sign in _NEED_SPACES or term[0] in "+-*!<"):
            return None
        text += f" {sign} {term}" if n == last else sign + term
    return text
