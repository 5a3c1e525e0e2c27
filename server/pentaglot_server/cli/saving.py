"""Saving a source file: its text changes, nothing else does, and no failure loses it.

The safest way is to rename a finished twin over the file. Where no true twin can be made (the file has hard
links or another owner, or its folder is read-only), the file is overwritten while a backup is kept.
"""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from pentaglot_analyzers.text.files import Encoding
from pentaglot_analyzers.text.source import Source
from pentaglot_server.cli.messages import UsageError


def save(original: Source, encoding: Encoding, text: str) -> None:
    """Gives the file that `original` was read from a new text, or raises UsageError."""
    target = os.path.realpath(original.path)
    try:
        old, new = encoding.encode(original.text), encoding.encode(text)
        with open(target, "r+b", buffering=0) as file:
            if sys.platform != "linux" or not _replace(target, old, new):
                _overwrite(file, target, old, new, "\n".encode(encoding.codec))
    except UnicodeEncodeError as error:
        raise UsageError(
            f"cannot write {original.path}: {encoding.codec} cannot hold the new text"
        ) from error
    except OSError as error:
        raise UsageError(f"cannot write {original.path}: {error.strerror or error}") from error


def _overwrite(file: BinaryIO, target: str, old: bytes, new: bytes, newline: bytes) -> None:
    """Writes over the file. Between any two steps it holds the old text or the new, then blank lines."""
    size = max(len(old), len(new))

    def padded(data: bytes) -> bytes:
        return data + newline * ((size - len(data)) // len(newline))

    mode = os.stat(target).st_mode
    with _backup(target, old) as backup:
        _require_unchanged(target, old)
        try:
            _write_at(file, len(old), padded(old)[len(old) :])  # A full disk shows here, before any harm.
            _write_at(file, 0, padded(new))
            file.truncate(len(new))
            os.fsync(file.fileno())
        except BaseException:
            try:
                file.truncate(len(old))
                _write_at(file, 0, old)
            except OSError as error:
                os.rename(backup, kept := f"{backup}.kept")
                raise OSError(f"{error.strerror}; its old text is in {kept}") from error
            raise
    if os.stat(target).st_mode != mode:  # A write clears the set-user-ID bit.
        with suppress(PermissionError):
            os.chmod(target, stat.S_IMODE(mode))


@contextmanager
def _backup(target: str, data: bytes) -> Iterator[str]:
    """A copy beside the file, or failing that in the temporary folder. Only a kill leaves it behind."""
    folder, name = os.path.split(target)
    with ExitStack() as cleanup:
        try:
            path = cleanup.enter_context(_scratch_file(folder, f"{name[:40]}.", ".backup", data))
        except OSError:
            path = cleanup.enter_context(_scratch_file(None, f"{name[:40]}.", ".backup", data))
        yield path


@contextmanager
def _scratch_file(folder: str | None, prefix: str, suffix: str, data: bytes) -> Iterator[str]:
    descriptor, path = tempfile.mkstemp(suffix, prefix, folder)
    try:
        with open(descriptor, "wb", buffering=0) as file:
            _write_at(file, 0, data)
            os.fsync(descriptor)
        yield path
    finally:
        with suppress(FileNotFoundError):
            os.unlink(path)


def _write_at(file: BinaryIO, offset: int, data: bytes) -> None:
    file.seek(offset)
    while data:
        data = data[file.write(data) :]


def _require_unchanged(target: str, old: bytes) -> None:
    with open(target, "rb") as file:
        if file.read() != old:
            raise UsageError(f"did not write {target}: it changed in the meantime")


# Elsewhere, Python cannot see ACLs and extended attributes, so it cannot copy them to a twin.
if sys.platform == "linux":

    def _replace(target: str, old: bytes, new: bytes) -> bool:
        """Renames a twin with the new bytes over the file. False if that would change more about it."""
        if os.stat(target).st_nlink > 1:
            return False
        with ExitStack() as cleanup:
            try:
                twin = cleanup.enter_context(_scratch_file(os.path.dirname(target), ".pentaglot-", "", new))
                _copy_metadata(target, twin)
                if _metadata(twin) != _metadata(target):
                    return False
                _require_unchanged(target, old)
                os.replace(twin, target)
            except OSError:
                return False
        return True

    def _metadata(path: str) -> tuple[int, int, int, dict[str, bytes]]:
        """Owner, group, mode and extended attributes, among which are the ACLs."""
        status = os.stat(path)
        attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
        return status.st_uid, status.st_gid, status.st_mode, attributes

    def _copy_metadata(source: str, target: str) -> None:
        owner, group, mode, attributes = _metadata(source)
        os.chown(target, owner, group)
        inherited = _metadata(target)[-1]
        for name in inherited.keys() - attributes.keys():
            os.removexattr(target, name)
        for name, value in attributes.items() - inherited.items():
            os.setxattr(target, name, value)
        os.chmod(target, stat.S_IMODE(mode))
