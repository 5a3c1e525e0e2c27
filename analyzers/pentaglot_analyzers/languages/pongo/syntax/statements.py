"""A statement, with positions relative to its unit, and what it asks of each name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from pentaglot_analyzers.languages.pongo.spec.vocabulary import STATEMENTS
from pentaglot_analyzers.languages.pongo.syntax.expressions import Expression, build
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, NAME
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.syntax.parser import Node

# The kinds of statement other than those named by their first keyword.
ASSIGN, STORE, BRANCH, UNREADABLE = "assign", "store", "branch", "unreadable"
DECLARATIONS = ("short", "buff")
JUMPS = ("goto", BRANCH)

# What a name may be at some moment. A set of these is one byte.
UNDECLARED = 1
SMASHED = 2
SHORT = 4
BUFF = 8
LABEL = 16
ABSENT = UNDECLARED | SMASHED
PRESENT = SHORT | BUFF | LABEL


class Use(Enum):
    """What a statement does with a name."""

    NUMBER = auto()  # read as a number
    WHOLE = auto()  # read where a buff may stand
    ASSIGN = auto()
    STORE = auto()
    DECLARE = auto()
    SMASH = auto()
    LABEL = auto()
    JUMP = auto()
    UNCLEAR = auto()  # in text that did not parse


# What a name must not be for each use that a run checks.
FORBIDDEN = {
    Use.NUMBER: ABSENT | BUFF,
    Use.WHOLE: ABSENT,
    Use.ASSIGN: ABSENT | BUFF | LABEL,
    Use.STORE: ABSENT | LABEL,
}
_SUBJECT_USES = {
    "short": Use.DECLARE,
    "buff": Use.DECLARE,
    "smash": Use.SMASH,
    "lbl": Use.LABEL,
    "goto": Use.JUMP,
    BRANCH: Use.JUMP,
    ASSIGN: Use.ASSIGN,
    STORE: Use.STORE,
}


class Mention(NamedTuple):
    """One occurrence of a name in a statement."""

    token: Token
    use: Use


class Statement(NamedTuple):
    """A parsed statement.

    `subject` is the name that it declares, changes, smashes or jumps to; `name` is its text, or "".

    `mentions` are in the order of evaluation. The rest is worked out from them, since every analysis of the
    file needs it: `needs` pairs a name with what it must not be, and `variables` leaves out only the names
    that are surely labels. One that `is_broken` did not parse, or is refused by the dialect.
    """

    kind: str
    start: int
    end: int
    subject: Token | None
    name: str
    value: Expression | None
    at: Expression | None
    mentions: tuple[Mention, ...]
    needs: tuple[tuple[str, int], ...]
    variables: tuple[str, ...]
    reads: tuple[str, ...]
    is_broken: bool = False

    @property
    def stored_constant(self) -> int | None:
        """The constant that it gives a short, by declaration or assignment."""
        if self.kind not in ("short", ASSIGN) or self.is_broken:
            return None
        return self.value.constant if self.value else 0

    def parts(self) -> list[Expression]:
        """Every expression in it, in the order of evaluation."""
        return [part for root in (self.at, self.value) if root for part in root.postorder()]


def build_statement(tree: Node, end: int, dialect: str) -> Statement | None:
    """The statement for a tree without errors. None if what stands before its `=` cannot be assigned."""
    parts = [list(part.tokens()) if isinstance(part, Node) else [part] for part in tree.children[:-1]]
    first = parts[0][0]
    kind, subject, value, at = first.text, None, None, None
    if first.kind != KEYWORD or kind not in STATEMENTS:
        if parts[1][0].text == "thengoto":
            kind, subject, value = BRANCH, parts[2][0], parts[0]
        elif first.kind == NAME and (len(parts[0]) == 1 or parts[0][1].text == "@"):
            kind, subject, value, at = STORE if parts[0][2:] else ASSIGN, first, parts[2], parts[0][2:]
        else:
            return None
    elif kind == "if":
        kind, subject, value = BRANCH, parts[3][0], parts[1]
    elif kind in _SUBJECT_USES:
        subject, value = parts[1][0], parts[3] if len(parts) > 3 else None
    elif len(parts) > 1:
        value = parts[1]
    built, index = build(value, dialect) if value else None, build(at, dialect) if at else None
    mentions = [*_read_names(index, False), *_read_names(built, kind in ("print", "println"))]
    if subject is not None:
        mentions.insert(0 if kind == STORE else len(mentions), Mention(subject, _SUBJECT_USES[kind]))
    return _statement(kind, first.start, end, subject, built, index, mentions)


def recover_statement(tokens: Sequence[Token], end: int) -> Statement:
    """What can be told of a statement that did not parse, so that no second error follows from it."""
    kind, subject = UNREADABLE, None
    first, last = tokens[0], tokens[-1]
    if first.kind == KEYWORD and first.text in _SUBJECT_USES:
        named = len(tokens) > 1 and tokens[1].kind == NAME
        if named or first.text == "goto":
            kind, subject = first.text, tokens[1] if named else None
    elif len(tokens) > 1 and last.kind == NAME and tokens[-2].text in ("goto", "thengoto"):
        kind, subject = BRANCH, last
    mentions = [
        Mention(token, _SUBJECT_USES[kind] if token is subject else Use.UNCLEAR)
        for token in tokens
        if token.kind == NAME
    ]
    return _statement(kind, first.start, end, subject, None, None, mentions)._replace(is_broken=True)


def _read_names(root: Expression | None, takes_buff: bool) -> Iterator[Mention]:
    pending = [(root, takes_buff)] if root else []
    while pending:
        part, is_whole = pending.pop()
        if part.kind == NAME:
            yield Mention(part.token, Use.WHOLE if is_whole else Use.NUMBER)
        elif part.operands:
            pending += [(operand, False) for operand in part.operands[1:]]
            pending.append((part.operands[0], part.kind in ("@", "sizeof")))


def _statement(
    kind: str,
    start: int,
    end: int,
    subject: Token | None,
    value: Expression | None,
    at: Expression | None,
    mentions: Sequence[Mention],
) -> Statement:
    needs, variables, reads = {}, {}, {}
    for token, use in mentions:
        if use is not Use.LABEL and use is not Use.JUMP:
            variables[token.text] = True
            if use in FORBIDDEN:
                needs[token.text, FORBIDDEN[use]] = True
            if use is Use.NUMBER or use is Use.WHOLE:
                reads[token.text] = True
    name = subject.text if subject else ""
    summary = tuple(needs), tuple(variables), tuple(reads)
    return Statement(kind, start, end, subject, name, value, at, tuple(mentions), *summary)
