"""The files that a KNL file includes."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.types import Include, Link
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.syntax import preprocessor
from pentaglot_analyzers.text.source import Source

_QUOTED = re.compile(r'"([^"]+)"')
_FILE_NAME = re.compile(r"(?<![\w./-])[\w./-]+\.\w+")

search_folders = preprocessor.search_folders


def links(model: Model) -> list[Link]:
    return [link for link in model.text.links if link.span.source is model.source]


def included_names(source: Source) -> Iterator[str]:
    """A constant may hold the name, and a mistaken directive may lack its quotes or its `#`."""
    for line in source.lines:
        if "#" in line or "include" in line:
            yield from _QUOTED.findall(line)
            yield from _FILE_NAME.findall(line)


def includes(model: Model) -> list[Include]:
    return model.text.includes


def name_literal(name: str) -> str:
    escaped = name.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'
