"""The facts that a language supplies about a program. All text in them is plain, never markup."""

from __future__ import annotations

from collections.abc import Hashable
from enum import Enum, auto
from typing import NamedTuple

from pentaglot_analyzers.text.source import Span


class Kind(Enum):
    """What a symbol, a completion or a piece of text is."""

    BUILTIN = auto()  # a device, a port or a library name
    COMMENT = auto()
    CONSTANT = auto()
    DIRECTIVE = auto()
    FILE = auto()
    FUNCTION = auto()
    KEYWORD = auto()
    LABEL = auto()
    MEMBER = auto()
    NUMBER = auto()
    OPERATOR = auto()
    PARAMETER = auto()
    STRING = auto()
    STRUCT = auto()
    TYPE = auto()
    VARIABLE = auto()


class Symbol(NamedTuple):
    """A named thing. `key` tells apart namesakes of one kind. `owner` is its function or struct."""

    kind: Kind
    name: str
    key: Hashable = None
    detail: str = ""
    owner: Symbol | None = None


class Role(Enum):
    DEFINITION = auto()
    READ = auto()
    WRITE = auto()
    JUMP = auto()
    CALL = auto()


class Occurrence(NamedTuple):
    """One mention of a symbol. A symbol with no DEFINITION counts as defined by its first WRITE."""

    symbol: Symbol
    span: Span
    role: Role


class Region(NamedTuple):
    """A block to fold or select. With a `symbol`, it is the whole of that function, struct or label."""

    span: Span
    symbol: Symbol | None = None


class SemanticToken(NamedTuple):
    """A token within one line."""

    span: Span
    kind: Kind


class Link(NamedTuple):
    """A file's name in an include, and the path that it leads to."""

    span: Span
    path: str


class Include(NamedTuple):
    """An include that works. `span` gives the file's `name`, as a literal or through a constant."""

    span: Span
    name: str
    is_literal: bool


class LibraryPage(NamedTuple):
    """Source text that declares and describes a standard library, and where each name stands in it."""

    text: str
    places: dict[str, Span]


class Hover(NamedTuple):
    """A tooltip: `code` in fixed width, above the paragraphs."""

    span: Span
    code: str
    paragraphs: tuple[str, ...] = ()


# How a hint writes an assignment. `n = 3` at the end of a line is how debuggers show a value.
BECOMES = "←"


class InlayHint(NamedTuple):
    """An inlay hint at the start of `span`. `kind` is one of the language's `hint_kinds`."""

    span: Span
    text: str
    kind: str


class Completion(NamedTuple):
    """A completion item, which puts `text` in place of `span`.

    The editor matches what was typed against `keywords`, else `label`.
    A snippet's `text` has LSP's tab stops. A guess is offered where a new name would be just as right.
    """

    label: str
    kind: Kind
    span: Span
    text: str
    detail: str = ""
    documentation: str = ""
    keywords: str = ""
    is_snippet: bool = False
    is_guess: bool = False


class Signature(NamedTuple):
    """Signature help. Each of `parameters` is a piece of `label`, in order."""

    label: str
    parameters: tuple[str, ...]
    active: int
    documentation: str = ""


class RequestError(Exception):
    """A request that cannot be carried out. The message says why."""
