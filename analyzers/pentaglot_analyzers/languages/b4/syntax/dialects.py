"""Dialect detection: the first line that only one of the two dialects allows decides."""

from __future__ import annotations

import re
from collections.abc import Iterable

from pentaglot_analyzers.api.model import Evidence
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, ROM, V15, address_of
from pentaglot_analyzers.languages.b4.syntax.chunks import Chunk
from pentaglot_analyzers.syntax.cache import Caches

_NOT_CODE = re.compile(r'"[^"\n]*"|//.*')
_EVIDENCE = re.compile(
    r"""
    ^[ \t]*+(?:
        (?P<classic>(?:for\ +)?var\ +\w+\ +\w | (?:global|const)\ +\w+\ +\w+\ ++[^=\s]
          | free\ +\w | \#[^\#\n].*\#\ *$)
      | (?:for\ +)?let\ +\w+\ +\w | (?:global|const)\ +\w+\ +\w+\ *= | pass\ *$
      | \#\#\#\ *[^\s\#]+: | \{.*(?:~|\#|\b(?:sp\+|pc[-+])[0-9]|alu\.1&2)
      | \{\ *goto\ +[^\s}]+\ *\} | (?P<assembly>\{.*)
    )
    | (?P<postfix>\bsys\.(?:odd|ov)\b | (?:<<|>>)\ *(?:$|\)))
    | \*\* | (?:<<|>>)\ *[0-9] | \#[^\#\s(][^\#\n]*\# | (?P<name>\b(?:sys\.|SYS_)[\w.]+)
    """,
    re.MULTILINE | re.VERBOSE,
)
_NAMES = re.compile(r"\b(?:sys\.|SYS_|ram\.)[\w.]+").findall
_TELLING_WORD = re.compile(r"\s*(?:for +)?(var|let|free|pass|sys\.odd|sys\.ov|\*\*)").match


def _names(dialect: str) -> set[str]:
    library = LIBRARIES[dialect]
    return {*library.includable, *library.constants, *library.globals}


_ONLY_IN_15 = _names(V15) - _names(CLASSIC)


def _is_only_in_15(name: str) -> bool:
    return name in _ONLY_IN_15 or (address_of(name, V15) or 0) >= ROM


def _evidence(text: str) -> tuple[str, Evidence] | None:
    code = _NOT_CODE.sub(lambda match: '""' if match[0][0] == '"' else "", text)
    for match in _EVIDENCE.finditer(code):
        kind = match.lastgroup
        is_classic = kind == "classic" or (kind == "postfix" and not _closes_structs(code, match))
        name = next(filter(_is_only_in_15, _NAMES(match[0])), "")
        if is_classic or kind is None or name:
            word = telling[1] if (telling := _TELLING_WORD(match[0])) else name
            return CLASSIC if is_classic else V15, Evidence(code.count("\n", 0, match.start()), word)
    return None


def _closes_structs(code: str, shift: re.Match[str]) -> bool:
    before = code[code.rfind("\n", 0, shift.start()) + 1 : shift.start()]
    return shift[0].startswith(">>") and before.count("<") >= 2


def detect_dialect(chunks: Iterable[Chunk], caches: Caches) -> tuple[str | None, Evidence | None]:
    evidence = caches.units(_evidence)
    searched = []
    for first, text in chunks:
        searched.append(text)
        if found := evidence.get(text):
            evidence.keep_only(searched)
            dialect, (line, word) = found
            return dialect, Evidence(first + line, word)
    evidence.keep_only(searched)
    return None, None
