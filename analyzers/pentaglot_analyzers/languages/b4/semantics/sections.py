"""Checked sections: runs of units with a summary, so that whole-program passes need not visit each unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.languages.b4.semantics.declarations import Key, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.unit import Unit, UnitAt
from pentaglot_analyzers.languages.b4.syntax.chunks import Chunk, Section


class CheckedSection:
    """A section's units and the summary of them. Lines count from its first.

    Like a unit, it holds for as long as its text is the same and `inputs` still has the values `seen`.
    `unread` has the variables that it declares and does not read. `words` is the most storage that it takes.
    """

    def __init__(self, chunks: Sequence[Chunk], units: Sequence[Unit]) -> None:
        self.chunks = chunks
        self.units: list[UnitAt] = [(chunk.line, unit) for chunk, unit in zip(chunks, units, strict=True)]
        self.exports: dict[str, object] = {}
        needed: dict[str, object] = {}
        for unit in units:
            needed.update(p for p in zip(unit.inputs, unit.seen, strict=True) if p[0] not in self.exports)
            self.exports.update(unit.exports)
        self.inputs, self.seen = list(needed), list(needed.values())
        self.notable = [(first, unit) for first, unit in self.units if unit.is_notable]
        reads: set[Key] = set().union(*[unit.reads for unit in units])
        self.unread = [
            (first, mention, mention.declaration)
            for first, unit in self.units
            for key, mention in unit.definitions.items()
            if key not in reads
            and isinstance(mention.declaration, Variable)
            and mention.declaration.storage is not Storage.PARAMETER
        ]
        self.reads = tuple(reads)
        self.words = sum([unit.words for unit in units])
        self.resume_points = sum([unit.resume_points for unit in units])


class SectionCache:
    """One document's checked sections. The units of those that an edit breaks up are `spare`, for reuse."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Section, int], CheckedSection] = {}
        self._spare: dict[str, list[Unit]] = {}

    def checked(
        self, sections: Sequence[Section], check: Callable[[str, dict[str, object]], Unit]
    ) -> list[CheckedSection]:
        """A chunk is checked again only if its text, or a declaration that it uses, has changed."""
        repeats: Counter[Section] = Counter()
        keys = []
        for section in sections:
            keys.append((section, repeats[section]))
            repeats[section] += 1
        for key in self._kept.keys() - keys:
            self._break_up(key)
        names: dict[str, object] = {}
        result = []
        for key in keys:
            known = self._kept.get(key)
            if known is None or not _holds(known, names):
                self._break_up(key)
                known = self._kept[key] = self._check(key[0].chunks, names, check)
            names.update(known.exports)
            result.append(known)
        self._spare.clear()
        return result

    def _break_up(self, key: tuple[Section, int]) -> None:
        if gone := self._kept.pop(key, None):
            for chunk, (_, unit) in zip(gone.chunks, gone.units, strict=True):
                self._spare.setdefault(chunk.text, []).append(unit)

    def _check(
        self,
        chunks: Sequence[Chunk],
        names: dict[str, object],
        check: Callable[[str, dict[str, object]], Unit],
    ) -> CheckedSection:
        units: list[Unit] = []
        try:
            for _, text in chunks:
                spare = self._spare.get(text)
                unit = spare.pop(0) if spare else None
                if unit is None or not _holds(unit, names):
                    yield_point()
                    unit = check(text, names)
                units.append(unit)
                names.update(unit.exports)
        finally:
            if len(units) < len(chunks):  # It was cancelled, and the next analysis goes on from here.
                for chunk, unit in zip(chunks, units, strict=False):
                    self._spare.setdefault(chunk.text, []).append(unit)
        return CheckedSection(chunks, units)


def _holds(checked: Unit | CheckedSection, names: dict[str, object]) -> bool:
    return list(map(names.get, checked.inputs)) == checked.seen
