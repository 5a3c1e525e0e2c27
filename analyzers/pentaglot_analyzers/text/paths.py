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
    if inode is None:
        return real
    if real != real.lower() and _inode_and_links(real.lower())[0] == inode:
        real = real.lower()
    if links > 1:
        first = _first_names.get(inode)
        if first is not None and _inode_and_links(first)[0] == inode:
            return first
        _first_names[inode] = real
    return real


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
