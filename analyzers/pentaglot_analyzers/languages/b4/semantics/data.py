"""The assembler for data blocks. One may have tens of thousands of lines, so none gets tokens or a tree."""

from __future__ import annotations

import re
from typing import NamedTuple

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.confusables import pasted_in_free_text
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.semantics.declarations import Key, Label
from pentaglot_analyzers.languages.b4.semantics.unit import LabelUse, Mention
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.literals import NUMBER_FORMS, number_value
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, address_of
from pentaglot_analyzers.languages.b4.syntax import rewrites
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS, TRANSFERS
from pentaglot_analyzers.languages.b4.syntax.chunks import BLANKS, FENCE
from pentaglot_analyzers.text.source import Source, Span

_INSTRUCTION_WORDS = 3
_ALIGN = re.compile(r"\$align[ \t]+(\S+)").fullmatch
_REFERENCE = re.compile(r"[~#]?[^\s~#$&\[\]]\S*").fullmatch


class Fixup(NamedTuple):
    """A word that holds a label's address or, if `is_relative`, the distance to it."""

    offset: int
    label: str
    is_relative: bool


class Segment(NamedTuple):
    """Words that start at a multiple of `alignment`. Offsets count from the piece's first word."""

    alignment: int
    words: list[int]
    labels: dict[str, int]
    fixups: list[Fixup]


class Data:
    """An assembled data block.

    Lines count from the opening `###`. `labels` holds their definitions and the references to them.
    """

    def __init__(self, dialect: str, text: str) -> None:
        self.segments = [Segment(1, [], {}, [])]
        self.labels: list[LabelUse] = []
        self.label_definitions: dict[str, LabelUse] = {}
        self.errors: list[Diagnostic] = []
        self._dialect = dialect
        self._source = Source(text)
        self._read(self._source.lines)

    @lazy
    def mentions(self) -> list[Mention]:
        return [
            Mention(line, start, start + len(name), Label(name), role)
            for line, start, name, _, role in self.labels
        ]

    @lazy
    def definitions(self) -> dict[Key, Mention]:
        return {m.declaration.key: m for m in reversed(self.mentions) if m.role is Role.DEFINITION}

    def _read(self, lines: list[str]) -> None:
        self._opening(lines[0])
        known: dict[str, int] = {}
        words = self.segments[0].words
        for number in cancellable(range(1, len(lines)), every=1024):
            line = lines[number]
            word = known.get(line)
            if word is None:
                word = self._item(number, line)
                words = self.segments[-1].words
                if word is None:
                    continue
                known[line] = word
            words.append(word)

    def _opening(self, line: str) -> None:
        label = line.strip(BLANKS).removeprefix(FENCE).strip(BLANKS + "#")
        if not label or label.startswith("//"):
            return
        start = line.index(label)
        span = self._source.span(0, start, start + len(label))
        if not label.endswith(":") or len(label.split()) != 1:
            self.errors.append(rules.BAD_ASM.at(span, "Only a label, such as `table:`, may follow `###`."))
            return
        self._label(span)
        if self._dialect == CLASSIC:
            found = rewrites.foreign(span, "A label after `###`", True, "Put it on the next line.")
            self.errors.append(found.replaced_by(f"\n{label}", safe=True))

    def _item(self, number: int, line: str) -> int | None:
        """The word of a line that is only a number. Any other line is dealt with here."""
        text = line.partition("//")[0].strip(BLANKS)
        if not text:
            return None
        word = number_value(text)
        if word is not None and 0 <= word <= 0xFFFF:
            return word
        start = line.index(text)
        span = self._source.span(number, start, start + len(text))
        if word is not None:
            self.errors.append(rules.OVERFLOW.at(span, "A word of data is a number from 0 to 65535."))
        elif text.endswith(":") and len(text) > 1:
            self._label(span)
        elif text.split(" ")[0] in (*INSTRUCTIONS, *TRANSFERS):
            self.segments[-1].words.extend([0] * _INSTRUCTION_WORDS)
        elif (align := _ALIGN(text)) and 0 < (alignment := number_value(align[1]) or 0) <= 0xFFFF:
            self.segments.append(Segment(alignment, [], {}, []))
        elif (address := address_of(text, self._dialect)) is not None:
            return address
        elif _REFERENCE(text) and not text[0].isdigit():
            self._reference(span)
        else:
            advice = (
                NUMBER_FORMS if text[0].isdigit() else "Write one number, label or `label:` on each line."
            )
            message = f"{quote(text)} cannot stand in a data block. {advice}"
            self.errors.append(pasted_in_free_text(span, _is_number) or rules.BAD_ASM.at(span, message))
        return None

    def _label(self, span: Span) -> None:
        use = LabelUse(span.line, span.column, span.text[:-1], None, Role.DEFINITION)
        self.labels.append(use)
        self.label_definitions.setdefault(use.name, use)
        self.segments[-1].labels[use.name] = len(self.segments[-1].words)

    def _reference(self, span: Span) -> None:
        text, segment = span.text, self.segments[-1]
        has_sigil = text[0] in "~#"
        name = text[has_sigil:]
        if has_sigil == (self._dialect == CLASSIC):
            wanted = name if has_sigil else f"#{name}"
            self.errors.append(rewrites.rewritten(span, "This way to name a label", has_sigil, wanted, False))
            return
        self.labels.append(LabelUse(span.line, span.column + has_sigil, name, None, Role.READ))
        segment.fixups.append(Fixup(len(segment.words), name, text[0] == "~"))
        segment.words.append(0)


def _is_number(line: str) -> bool:
    text = line.partition("//")[0].strip(BLANKS)
    return not text or number_value(text) is not None


def parse_data(key: tuple[str, str]) -> Data:
    return Data(*key)
