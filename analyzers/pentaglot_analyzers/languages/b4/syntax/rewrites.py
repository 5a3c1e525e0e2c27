"""The `wrong-dialect` errors, each with a rewrite into this dialect where there is one."""

from __future__ import annotations

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, V15
from pentaglot_analyzers.languages.b4.syntax.tree import Name
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Span


def foreign(span: Span, what: str, in_classic: bool, advice: str) -> Diagnostic:
    here, other = (CLASSIC, V15) if in_classic else (V15, CLASSIC)
    message = f"{what} belongs to the {other} dialect, but this file is {here}. {advice}"
    return rules.WRONG_DIALECT.at(span, message)


def rewritten(span: Span, what: str, in_classic: bool, text: str, safe: bool = True) -> Diagnostic:
    return foreign(span, what, in_classic, f"Write {quote(text)}.").replaced_by(text, safe=safe)


def declaration(span: Span, keyword: Token, name: Name, value: Span | None, in_classic: bool) -> Diagnostic:
    local = "var" if in_classic else "let"
    word = local if keyword.text in ("var", "let") else keyword.text
    text = word + span.source.text[keyword.end : name.end]
    if value is not None:
        text += (" " if in_classic else " = ") + value.text
    # The two dialects read `^`, and several operators in a row, differently.
    is_plain = value is None or value.text[0] in '"([' or sum(map(value.text.count, "+-*/%&|<>^^")) < 2
    return rewritten(span, "This way to declare a name", in_classic, text, is_plain)


def hashed_instruction(span: Span) -> Diagnostic:
    return rewritten(span, "A line of assembly between `#` signs", False, f"{{{span.text[1:-1]}}}")


def raw_value(span: Span, in_classic: bool) -> Diagnostic:
    words = span.text[1:-1]
    text = f"{{{words}}}" if in_classic else f"#{words}#"
    return rewritten(span, "This way to write a raw value", in_classic, text, safe=False)


def foreign_command(span: Span, keyword: str) -> Diagnostic:
    if keyword == "pass":
        found = foreign(span, "`pass`", True, "A comment is enough to fill a block.")
        is_whole_line = span.text == span.source.text.strip()
        return found.replaced_by("// pass", safe=True) if is_whole_line else found
    return foreign(span, "`free`", False, "Remove it, and give any later variable a name of its own.")


def classic_unary(span: Span, sign: str, operand: Span) -> Diagnostic:
    if sign == "sys.odd":
        return rewritten(span, "`sys.odd`", False, f"{operand.text}&1 == 1", safe=False)
    return rewritten(span, "A shift with no count", False, f"{operand.text} {sign} 1", safe=False)


def overflow_flag(span: Span) -> Diagnostic:
    return rewritten(span, "`sys.ov`", False, "#[alu.ov]#", safe=False)


def operator(span: Span, right: Span) -> Diagnostic:
    sign = span.text
    if sign == "**":
        return rewritten(span, "`**`", True, "^")
    if sign == "..":
        return foreign(span, "`..`", False, "Join two words with `#$high,$low#`.")
    if sign == ":":
        return foreign(span, "`:`", False, "Take one word of a value with `#$name[0]#`.")
    shift = span.through(right)
    if right.text == "1":
        return rewritten(shift, "A shift with a count", True, sign)
    return foreign(shift, "A shift with a count", True, f"Here `{sign}` moves one place, so `repeat` it.")
