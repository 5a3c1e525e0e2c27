"""The edits that keep includes working when files or folders move. They are made before the move."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Include
from pentaglot_analyzers.features.sharing import FileInProgram
from pentaglot_analyzers.text.paths import file_identity, normal_path
from pentaglot_analyzers.text.source import Edit, Position, Source, Span


class Move:
    """Some files and folders with their new paths, and the disk as it will be."""

    def __init__(self, paths: Mapping[str, str], is_file: Callable[[str], bool]) -> None:
        self.is_file = is_file
        self._forward = paths
        self._backward = {new: old for old, new in paths.items()}

    def destination(self, path: str) -> str:
        return _translated(path, self._forward) or path

    def origin(self, path: str) -> str | None:
        """The file that will be at a path, by the path that it has now."""
        old = _translated(path, self._backward) or (None if _translated(path, self._forward) else path)
        return old if old and self.is_file(old) else None


class _Reading(NamedTuple):
    """An include as one program reads it: the folders that it will search, and the file that it finds now."""

    folders: Sequence[str]
    found_in: int
    target: str

    def finds(self, name: str, move: Move) -> bool:
        origins = (move.origin(normal_path(os.path.join(folder, name))) for folder in self.folders)
        found = next(filter(None, origins), None)
        return found is not None and file_identity(found) == file_identity(self.target)


def include_edits(
    programs: Iterable[Analysis], move: Move, copies_of: Callable[[Source], Iterable[FileInProgram]]
) -> tuple[list[Edit], list[Span]]:
    """The edits, and the includes that will break because no edit suits every program that reads them."""
    broken: dict[tuple[str, Position], tuple[Analysis, Include, _Reading]] = {}
    for analysis in programs:
        for include, reading in _readings(analysis, move):
            if not reading.finds(include.name, move):
                place = file_identity(include.span.source.path), include.span.start
                broken.setdefault(place, (analysis, include, reading))
    edits, left = [], []
    for analysis, (span, name, is_literal), own in broken.values():
        readings = [own] + [
            reading
            for other, copy in copies_of(span.source)
            for include, reading in _readings(other, move)
            if include.span.source is copy and include.span.start == span.start
        ]
        fitting = (new for new in _spellings(name, own, move) if all(r.finds(new, move) for r in readings))
        if is_literal and (new_name := next(fitting, None)):
            edits.append(Edit(span, analysis.language.includes.name_literal(new_name)))
        else:
            left.append(span)
    return edits, left


def _readings(analysis: Analysis, move: Move) -> Iterator[tuple[Include, _Reading]]:
    rules, main = analysis.language.includes, analysis.source.path
    for include in rules.includes(analysis.model):
        includer = include.span.source.path
        after = rules.search_folders(os.path.dirname(move.destination(main)), move.destination(includer))
        for index, folder in enumerate(rules.search_folders(os.path.dirname(main), includer)):
            if move.is_file(target := normal_path(os.path.join(folder, include.name))):
                yield include, _Reading(after, index, target)
                break


def _spellings(name: str, reading: _Reading, move: Move) -> Iterator[str]:
    """Names for the file's new place, the closest to the present one first."""
    target = move.destination(reading.target)
    yield name.removesuffix(os.path.basename(name)) + os.path.basename(target)
    if os.path.isabs(name):
        yield target.replace(os.sep, "/")
    names = []
    for folder in (reading.folders[reading.found_in], *reading.folders):
        for spelt in (os.path.normpath, _in_real_folder):
            with suppress(ValueError):  # It is on another drive.
                start = os.path.dirname(spelt(os.path.join(folder, "_")))
                relative = os.path.relpath(spelt(target), start).replace(os.sep, "/")
                names.append(relative)
    for relative in sorted(names, key=lambda relative: relative.startswith("../")):
        yield f"./{relative}" if name.startswith("./") and not relative.startswith("../") else relative


def _translated(path: str, paths: Mapping[str, str]) -> str | None:
    """Where a path goes if it is one of these or inside one, as it is spelt or through linked folders."""
    for spelt in (os.path.normpath, _in_real_folder):
        inner = spelt(path)
        for old, new in paths.items():
            outer = spelt(old)
            if os.path.normcase(inner + os.sep).startswith(os.path.normcase(outer + os.sep)):
                return new + inner[len(outer) :]
    return None


def _in_real_folder(path: str) -> str:
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)
