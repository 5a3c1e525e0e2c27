"""The tokens and the grammar of a line. Both take the two dialects at once; parser.py narrows them.

Token kinds: KEYWORD, NAME (with any dots), NUMBER (with its sign), STRING, COMMENT, RAW (`#...#`), BRACES
(`{...}`), PUNCTUATION, ASSIGN (`+=` and its like), STEP (`++`, `--`), ARROW (`->`, `-> #`), HASH (in `f#(`),
OPERATOR (between two operands), PREFIX, POSTFIX, STAR (of a pointer), OPEN and CLOSE (of a struct value).
"""

from __future__ import annotations

import re
from itertools import pairwise

from pentaglot_analyzers.syntax.lexer import END, Lexer, Token
from pentaglot_analyzers.syntax.parser import Grammar, Parsed

DECLARING = frozenset(("var", "let", "global", "const"))
SHIFTS = ("<<", ">>")
_KEYWORDS = frozenset(
    ("if", "else", "while", "for", "repeat", "def", "struct", "sig", "include", "global", "const")
)
_JUMPS = ("return", "break", "continue")
_OPERAND_ENDS = frozenset(("NAME", "NUMBER", "STRING", "RAW", "BRACES", "POSTFIX", "CLOSE"))
_OPERAND_KINDS = {"*": "STAR", "<": "OPEN", "!": "PREFIX", "<<": "PREFIX", ">>": "PREFIX"}
_AFTER_STRUCT = frozenset((",", ">", ">>", ")", "]", ";", ""))

_LEXER = Lexer(
    {
        "NAME": r"[A-Za-z_][A-Za-z0-9_]*(?:\.[A-Za-z0-9_]+)*",
        "NUMBER": r"[0-9][A-Za-z0-9_]*(?:\.[0-9]+)?",
        "COMMENT": r"//.*",
        "STEP": r"(?:\+\+|--)(?=[ \t]*(?:;|//|\Z))",
        "ARROW": r"->(?:[ \t]*#)?",
        "ASSIGN": r"[-+*/%]=",
        "OPERATOR": r"\*\*|<<|>>|[<>=!]=|\.\.|&&|\|\||[-+*/%^&|<>:!]",
        "PUNCTUATION": r"[()\[\],;=]",
        "STRING": r'"[^"]*"',
        "HASH": r"#(?=\()",
        # Atomic, because early releases of Python 3.11 match a possessive repeat of a group wrongly.
        "RAW": r"#(?>(?:[^#]|(?<=[#,])#(?=[A-Za-z_])){0,1000})#",
        "BRACES": r"\{[^{}]*\}",
    }
)
_WHOLE_STRING = re.compile(r'\s*(?:(?:var|let|global|const) +\w+ +\w+ *=?|[^"=(;]+=) *(?=".*"[ \t]*\Z)').match
_GRAMMAR = Grammar(
    """
line: (simple | block) END
block: ('if' | 'while' | 'repeat') expr | 'else' ['if' expr] | loop | 'def' header | 'struct' NAME
loop: 'for' simple ';' expr ';' simple
simple: declaration | action | command
command: ('return' [expr] | 'break' | 'continue' | 'pass'
    | 'sig' header | 'include' (NAME | STAR) | 'free' NAME)
declaration: ('var' | 'let' | 'global' | 'const') NAME NAME ['=' expr | expr]
action: expr [('=' | ASSIGN) expr | STEP | NAME]
header: NAME '(' [parameter (',' parameter)*] ')' [ARROW NAME]
parameter: NAME NAME ['=' expr]
expr: term (OPERATOR term)*
term: operand [POSTFIX]
operand: NUMBER | STRING | RAW | BRACES | named | pointer | prefixed | members | array
named: NAME [[HASH] '(' [expr (',' expr)*] ')' | '[' expr ']']
pointer: STAR ['(' NAME ')'] NAME
prefixed: PREFIX operand
members: OPEN expr (',' expr)* CLOSE
array: '(' expr [',' expr] ')' [items] | items
items: '[' [expr (',' expr)*] ']'
""",
    kinds=(
        *("NAME", "NUMBER", "STRING", "RAW", "BRACES", "ASSIGN", "STEP", "ARROW", "HASH", "COMMENT"),
        *("OPERATOR", "PREFIX", "POSTFIX", "STAR", "OPEN", "CLOSE"),
    ),
    keyword_kinds=("KEYWORD", "PUNCTUATION"),
)


def tokenize(line: str) -> list[Token]:
    if line.count('"') > 2 and (head := _WHOLE_STRING(line)):
        *tokens, last = _LEXER.tokens(head[0])
        text = line[head.end() :].rstrip(" \t")
        string = Token("STRING", text, head.end(), last.prefix)
        return _in_context([*tokens, string, *_LEXER.tokens(line, string.end)])
    return _in_context(_LEXER.tokens(line))


def parse(tokens: list[Token]) -> Parsed:
    return _GRAMMAR.parse(tokens, "line")


def _is_keyword(word: str, following: Token) -> bool:
    """A word that only one dialect reserves is a keyword where it cannot be a name."""
    if word in ("var", "let", "free"):
        return following.kind == "NAME"
    return word in _KEYWORDS or word in _JUMPS or (word == "pass" and following.text in ("", ";"))


def _in_context(lexed: list[Token]) -> list[Token]:
    """Tells apart tokens with the same text, by whether an operand or an operator is due."""
    tokens: list[Token] = []
    statement_starts = True
    after_operand = False
    declared_name = -1
    open_structs = 0
    nests_structs = any(token.text == "<<" for token in lexed) and _closes_structs(lexed)
    for index, token in enumerate(lexed):
        kind, text = token.kind, token.text
        following = token if kind == END else lexed[index + 1]
        if kind == "NAME" and statement_starts and _is_keyword(text, following):
            kind = "KEYWORD"
            declared_name = index + 2 if text in DECLARING else -1
        elif kind == "NUMBER" and tokens and tokens[-1].kind == "SIGN":
            sign = tokens.pop()
            token = Token(kind, sign.text + text, sign.start, sign.prefix)
        elif kind == "OPERATOR" and not after_operand:
            if text in ("-", "+") and following.kind == "NUMBER" and not following.prefix:
                kind = "SIGN"
            elif text == "<<" and nests_structs:
                tokens += _halves(token, "OPEN")
                open_structs += 2
                continue
            else:
                kind = _OPERAND_KINDS.get(text, kind)
                open_structs += kind == "OPEN"
        elif open_structs and text in (">", ">>") and following.text in _AFTER_STRUCT:
            if len(text) <= open_structs:
                tokens += _halves(token, "CLOSE")
                open_structs -= len(text)
                continue
            kind = "POSTFIX"
        elif after_operand and (text == "sys.odd" or (text in SHIFTS and not _is_count(following))):
            kind = "POSTFIX"
        tokens.append(token if kind == token.kind else Token(kind, text, token.start, token.prefix))
        statement_starts = text == ";" or (kind == "KEYWORD" and text in ("for", "else"))
        after_operand = (kind in _OPERAND_ENDS and index != declared_name) or text in (")", "]")
    return tokens


def _is_count(token: Token) -> bool:
    return token.kind in ("NUMBER", "NAME", "RAW") and token.text != "sys.odd"


def _closes_structs(lexed: list[Token]) -> bool:
    """Whether a leading `<<` in this line starts a struct inside a struct, and is not a classic shift."""
    closers = [token.text for token, after in pairwise(lexed) if after.text in _AFTER_STRUCT]
    return closers.count(">") + 2 * closers.count(">>") >= 2


def _halves(token: Token, kind: str) -> list[Token]:
    return [
        Token(kind, sign, token.start + n, "" if n else token.prefix) for n, sign in enumerate(token.text)
    ]
