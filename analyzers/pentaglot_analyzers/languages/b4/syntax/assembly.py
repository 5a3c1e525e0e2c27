"""The parser for assembly: an instruction on a line of its own, or the words of a raw value."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.literals import NUMBER_FORMS, number_value
from pentaglot_analyzers.languages.b4.syntax.tree import Instruction, Name, Operand, Raw
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Source

INSTRUCTIONS = {
    "write": (("value", "address"), "Stores the value at the address."),
    "copy": (("source", "address"), "Stores the word that is at the source address at the other address."),
    "goto": (("label", "condition"), "Jumps to the label, unless the condition's lowest bit is set."),
    "stop": ((), "Ends the program."),
}
TRANSFERS = ("call", "return")

_WORDS = re.compile(r"[^ \t]+").finditer
_LISTED = re.compile(r"(?:^|(?<=,))[ \t]*([^,]*)").finditer
_OPERAND = re.compile(
    r"(?P<sigil>[&$])(?P<variable>[A-Za-z_][A-Za-z0-9_]*)(?:\[(?P<word>[0-9][0-9A-Fa-fx]*)\])?"
    r"|(?P<frame>sp)\+(?P<offset>[0-9][0-9A-Fa-fx]*)"
    r"|(?P<number>[-+]?[0-9][0-9A-Za-z]*)"
    r"|(?P<mark>[~#]?)(?P<label>[^\s\[\]&$~#][^\s\[\]]*)"
).fullmatch
_SUBTOKENS = re.compile(
    r"(?P<NUMBER>[0-9]\w*)|(?P<SIGIL>[&$~#])|(?P<PUNCTUATION>[\[\],:+])|(?P<NAME>sp(?=\+)|[^\s\[\],:]+)"
).finditer


class ParseError(Exception):
    """A line's first syntax error, which ends its parsing."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic


def subtokens(token: Token) -> Iterator[Token]:
    """The tokens between the delimiters of a RAW or BRACES token."""
    for match in _SUBTOKENS(token.text[1:-1]):
        yield Token(match.lastgroup or "", match[0], token.start + 1 + match.start())


def parse_instruction(token: Token, line: Source) -> Instruction:
    words = [(token.start + 1 + match.start(), match[0]) for match in _WORDS(token.text[1:-1])]
    if not words:
        message = "This assembly is empty. Write an instruction or a label in it."
        raise ParseError(rules.BAD_ASM.at(line.span(0, token.start, token.end), message))
    start, first = words[0]
    if len(words) == 1 and len(first) > 1 and first.endswith(":"):
        return Instruction(token.start, token.end, Name(start, start + len(first) - 1, first[:-1]), (), True)
    operands = tuple(_operand(text, at, line) for at, text in words[1:])
    return Instruction(token.start, token.end, Name(start, start + len(first), first), operands)


def parse_raw(token: Token, line: Source) -> Raw:
    words = [(token.start + 1 + match.start(1), match[1].rstrip()) for match in _LISTED(token.text[1:-1])]
    return Raw(token.start, token.end, tuple(_operand(text, at, line) for at, text in words))


def _operand(text: str, start: int, line: Source) -> Operand:
    end = start + len(text)
    indirect = text[:1] == "[" and text[-1] == "]"
    match = _OPERAND(text[1:-1] if indirect else text)
    if match is None or (indirect and match["sigil"] == "$"):
        if not text:
            message = "An operand is missing here. Write a number, `$name` or `&name`."
        elif text.startswith(("[[", "[$")):
            message = f"{quote(text)} reads memory twice, and an operand can read once. Use `copy` for that."
        else:
            message = f"{quote(text)} is not an operand. Write a number, a label, `$name` or `&name`."
        raise ParseError(rules.BAD_ASM.at(line.span(0, start, end), message))
    digits = match["word"] or match["offset"] or match["number"]
    number = None if digits is None else number_value(digits)
    if digits is not None and (number is None or not 0 <= number <= 0xFFFF):
        advice = NUMBER_FORMS if number is None else "Use a number from 0 to 65535."
        message = f"{quote(digits)} is not a machine word. {advice}"
        rule = rules.BAD_ASM if number is None else rules.OVERFLOW
        raise ParseError(rule.at(line.span(0, start, end), message))
    group = next((group for group in ("variable", "frame", "label") if match[group]), None)
    name = None
    if group is not None:
        name = Name(start + indirect + match.start(group), start + indirect + match.end(group), match[group])
    return Operand(start, end, match["sigil"] or match["mark"] or "", name, number, indirect)
