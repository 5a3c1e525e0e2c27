"""Pieces of messages that every language needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

_LONGEST_QUOTE = 60
_MOST_CANDIDATES = 2000


def printable(text: str, keep: str = "") -> str:
    """Spells out control characters, so that a program's text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in keep else c.encode("unicode_escape").decode() for c in text)


def quote(text: str) -> str:
    """A piece of the user's program, as it stands in a message."""
    return f"`{printable(shortened(text, _LONGEST_QUOTE))}`"


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def preview(first: Iterable[object], total: int, separator: str = ", ") -> str:
    """The first items of `total`, and dots if there are more."""
    shown = list(map(str, first))
    return separator.join([*shown, "..."] if total > len(shown) else shown)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return "first" if number == 1 else f"{number:,}{suffix}"


def listed(words: Sequence[str], conjunction: str = "or") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def nearest_name(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that was most likely meant: one that differs in case, else in a third of its letters."""
    if len(name) > _LONGEST_QUOTE:
        return None
    wanted = name.lower()
    letters = set(wanted)
    allowed = len(name) // 3
    best = None
    for candidate in islice(candidates, _MOST_CANDIDATES):
        other = candidate.lower()
        if candidate == name or abs(len(other) - len(wanted)) > allowed:
            continue
        if other == wanted:
            return candidate
        if len(letters.difference(other)) <= allowed and (distance := _distance(wanted, other)) <= allowed:
            best, allowed = candidate, distance - 1
    return best


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    """A question to append to a message, or nothing if no candidate is close."""
    nearest = nearest_name(name, candidates)
    return f" Did you mean {quote(nearest)}?" if nearest else ""


def _distance(first: str, second: str) -> int:
    """Edit distance, with a swap of neighbours counting as one edit."""
    older: list[int] = []
    previous = list(range(len(second) + 1))
    for i, left in enumerate(first, 1):
        row = [i]
        for j, right in enumerate(second, 1):
            cost = min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (left != right))
            if i > 1 and j > 1 and left == second[j - 2] and right == first[i - 2]:
                cost = min(cost, older[j - 2] + 1)
            row.append(cost)
        older, previous = previous, row
    return previous[-1]
