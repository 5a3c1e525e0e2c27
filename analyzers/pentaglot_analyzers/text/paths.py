"""Paths as the file system understands them, through links, `..` and letter case."""

from __future__ import annotations

import os

# A file with hard links has no name that is more real than the others, so the first one seen stands for it.
_first_names: dict[tuple[int, int], str] = {}


def file_identity(path: str) -> str:
    """A key that is the same for every path to one file, and stays so when the file is replaced."""
    try:
        real = os.path.normcase(os.path.realpath(path))
    except (OSError, ValueError):
        return path
    inode, links = _inode_and_links(real)
    folded = _folded(real)
    if inode is None:
        return folded if folded != real and os.name != "nt" and _would_ignore_case(real) else real
    if folded != real and _inode_and_links(folded)[0] == inode:
        real = folded
    if links > 1:
        first = _first_names.get(inode)
        if first is not None and _inode_and_links(first)[0] == inode:
            return first
        _first_names[inode] = real
    return real


def _folded(path: str) -> str:
    """One spelling for the names that macOS takes as one: it ignores case, and how an accent is encoded."""
    if path.isascii():
        return path.lower()
    from unicodedata import normalize

    return normalize("NFC", path.lower())


def _would_ignore_case(missing: str) -> bool:
    """Judges by the nearest folder that exists, so that a file keeps its key when it is made or deleted."""
    folder = os.path.dirname(missing)
    while (inode := _inode_and_links(folder)[0]) is None and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    other = folder.swapcase()
    return inode is not None and other != folder and _inode_and_links(other)[0] == inode


def _inode_and_links(path: str) -> tuple[tuple[int, int] | None, int]:
    try:
        status = os.lstat(path)
    except (OSError, ValueError):
        return None, 0
    # Some network file systems give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else None, status.st_nlink


def normal_path(path: str) -> str:
    """The shortest spelling of a path. Unlike `normpath`, it follows a link that `..` climbs out of."""
    short = os.path.normpath(path)
    if os.name == "nt" or "\0" in path or os.pardir not in path.split(os.sep):
        return short  # Windows itself drops `..` before it looks at the disk.
    folder, name = os.path.split(path)
    if name == os.pardir:
        folder, name = path, ""
    real = os.path.realpath(folder)
    if real == os.path.realpath(os.path.normpath(folder)):
        return short
    real = os.path.normpath(os.path.join(real, name))
    return real if os.path.isabs(path) else os.path.relpath(real)


def absolute_path(path: str) -> str:
    return normal_path(path if os.path.isabs(path) else os.path.join(os.getcwd(), path))
