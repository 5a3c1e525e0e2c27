"""Replaces a source file so that no failure can lose its text."""

from __future__ import annotations

import os
import shutil
import tempfile
from contextlib import suppress

from pentaglot_analyzers.files import UnreadableFile, read_source
from pentaglot_server.cli.messages import UsageError
from pentaglot_server.cli.programs import Loaded


def save(loaded: Loaded, text: str) -> None:
    """Keeps the encoding and the permissions, and writes through a symbolic link."""
    original = loaded.analysis.source
    target = os.path.realpath(original.path)
    try:
        data = loaded.encoding.encode(text)
        if not os.access(target, os.W_OK):
            raise UsageError(f"cannot write {original.path}: it is read-only")
        descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".pentaglot-")
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(descriptor)
            _copy_access(target, temporary)
            if read_source(target).text != original.text:
                raise UsageError(f"did not write {original.path}: it changed in the meantime")
            os.replace(temporary, target)
        finally:
            with suppress(FileNotFoundError):
                os.unlink(temporary)
    except (OSError, UnicodeEncodeError, UnreadableFile) as error:
        raise UsageError(f"cannot write {original.path}: {getattr(error, 'strerror', error)}") from error


def _copy_access(source: str, target: str) -> None:
    shutil.copymode(source, target)
    if hasattr(os, "chown"):
        owner = os.stat(source)
        with suppress(PermissionError):
            os.chown(target, owner.st_uid, owner.st_gid)
