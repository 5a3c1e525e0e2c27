"""File URIs, in every form that editors use, for the language server and the debug adapter alike."""

from __future__ import annotations

import os
import re
from pathlib import Path
from urllib.parse import quote_from_bytes, unquote_to_bytes

from pentaglot_analyzers.text.paths import absolute_path, file_identity, normal_path

# A scheme has two letters or more, which tells it from a drive.
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:")
_FILE_URI = re.compile(r"file:(?://(?P<host>[^/]*))?(?P<path>[^?#]*)", re.IGNORECASE)
_DRIVE = re.compile(r"^/?([A-Za-z])[:|](?=/|$)")


def path_of(path_or_uri: str) -> str | None:
    """The path of a `file:` URI, or a path itself. None for any other URI, such as `untitled:`."""
    parts = _FILE_URI.match(path_or_uri)
    if parts is None:
        return None if _SCHEME.match(path_or_uri) and not os.path.exists(path_or_uri) else path_or_uri
    host = parts["host"] or ""
    path = parts["path"] if host.lower() in ("", "localhost") else f"//{host}{parts['path']}"
    path = os.fsdecode(unquote_to_bytes(path.encode("utf-8", "replace")))
    if os.name == "nt":
        path = _DRIVE.sub(r"\1:", f"{host}{path[len(host) + 2 :]}" if _DRIVE.match(host) else path)
    return normal_path(path) if path and "\0" not in path else None


def uri_of(path: str) -> str:
    if os.name == "nt":
        return Path(absolute_path(path)).as_uri()
    # From Python 3.14, `as_uri` imports an HTTP client, which the Pyodide runtime leaves out.
    return f"file://{quote_from_bytes(os.fsencode(absolute_path(path)))}"


def file_key(path_or_uri: str) -> str:
    """A key that is the same for every URI and path of one file."""
    path = path_of(path_or_uri)
    return path_or_uri if path is None else file_identity(path)
