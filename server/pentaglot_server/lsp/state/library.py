"""Where the pages of the standard libraries are: under a URI scheme of ours, or in the user's cache."""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.uris import path_of


def virtual_uri(language: Language, dialect: str) -> str:
    return f"pentaglot:/{language.id}/{_file_name(language, dialect)}"


def page_dialect(language: Language, path_or_uri: str) -> str | None:
    """The dialect whose page this is. None for any other document."""
    for dialect in language.dialects if language.has_library else ():
        if path_or_uri.endswith(_file_name(language, dialect)):
            path = path_of(path_or_uri)
            is_cached = path and file_identity(path) == file_identity(str(_cached(language, dialect)))
            if is_cached or path_or_uri == virtual_uri(language, dialect):
                return dialect
    return None


def written_page(language: Language, dialect: str) -> str:
    """The path of a read-only file that holds the page. Raises RequestError."""
    path, content = _cached(language, dialect), language.library.page(dialect).text.encode()
    with suppress(OSError):
        if path.read_bytes() == content:
            return str(path)
        path.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows replaces no read-only file.
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Another editor's server may be reading it.
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as new:
            new.write(content)
        os.replace(new.name, path)
        path.chmod(stat.S_IREAD)
    except OSError as error:
        raise RequestError(f"The library's page cannot be written to {path}: {error.strerror}.") from error
    return str(path)


def _file_name(language: Language, dialect: str) -> str:
    return f"library-{dialect}{language.extension}"


def _cached(language: Language, dialect: str) -> Path:
    chosen = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA", "")
    usual = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    return Path(chosen if os.path.isabs(chosen) else usual, "pentaglot", _file_name(language, dialect))
