"""Lossless, error-tolerant trees from parso's LL(1) parser generator. Only this module knows parso.

We use its generator and its parser's private `_add_token`, hence the pin below 0.9, and not its tree, error
recovery or diff parser. Languages with expressions need its grammars; the others use little of them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.imports import submodules_only
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.syntax.lexer import END, UNKNOWN, Token

_NOTATION = re.compile(r"""(?P<NAME>\w+)|(?P<STRING>'[^']*'|"[^"]*")|(?P<NEWLINE>\n)|(?P<OP>\S)""")


def _tokenize_rules(rules: str, version_info: object) -> Iterator[tuple[Any, str, tuple[int, int], str]]:
    """The tokens of a grammar. A rule goes on past a line's end inside brackets."""
    line, brackets = 1, 0
    for found in _NOTATION.finditer(f"{rules.strip()}\n"):
        brackets += (found[0] in "([") - (found[0] in ")]")
        if found[0] != "\n" or not brackets:
            yield PythonTokenTypes[str(found.lastgroup)], found[0], (line, 0), ""
        line += found[0] == "\n"
    yield PythonTokenTypes.ENDMARKER, "", (line, 0), ""


# parso's own __init__ loads its whole Python front end, which would be a quarter of a short run's time. It
# would read a grammar with its tokenizer for Python, whose patterns would be another tenth.
with submodules_only("parso", {"parso.python.tokenize": SimpleNamespace(tokenize=_tokenize_rules)}):
    from parso.parser import BaseParser, Stack, StackNode
    from parso.pgen2.generator import generate_grammar
    from parso.python.token import PythonTokenTypes, TokenType

ERROR_RULE = "error"
_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")
# Nesting without brackets, such as a chain of prefix operators, shows only in the parser's stack.
_DEEPEST_STACK = 20 * limits.NESTING


class Node(NamedTuple):
    """A parse tree's inner node. A rule with one child is that child, except at the root and at an error."""

    rule: str
    children: Sequence[Node | Token]

    def tokens(self) -> Iterator[Token]:
        pending: list[Node | Token] = [self]
        while pending:
            part = pending.pop()
            if isinstance(part, Token):
                yield part
            else:
                pending.extend(reversed(part.children))


class Problem(NamedTuple):
    """Where parsing stopped. `expected` holds token kinds and keywords; it is empty when `too_deep`."""

    token: Token
    expected: frozenset[str]
    too_deep: bool = False


class Parsed(NamedTuple):
    """A parse result. After a problem the tree holds what was understood, then `error` with the rest."""

    tree: Node
    problem: Problem | None


class _Kind:
    """What parso expects of a member of a token enum, with a cheaper hash."""

    def __init__(self, name: str, spells_keywords: bool) -> None:
        self.name = name
        self.value = TokenType(name, spells_keywords)


class _Stuck(Exception):
    pass


class _Parser(BaseParser):
    def __init__(self, tables: Any, start: str) -> None:
        super().__init__(tables, start)  # type: ignore[no-untyped-call]
        self.stack = Stack([StackNode(tables.nonterminal_to_dfas[start][0])])

    def convert_node(self, nonterminal: str, children: list[Node | Token]) -> Node:
        return Node(nonterminal, children)

    def convert_leaf(self, type_: _Kind, value: str, prefix: Token, start_pos: object) -> Token:
        return prefix

    def error_recovery(self, token: object) -> None:
        raise _Stuck

    def feed(self, kind: _Kind, token: Token) -> None:
        # The token rides in the place of parso's prefix and comes back as the leaf.
        self._add_token((kind, token.text, None, token))  # type: ignore[no-untyped-call]

    def expected(self) -> frozenset[str]:
        names: set[str] = set()
        for entry in reversed(self.stack):
            names.update(t.name if isinstance(t, _Kind) else t.value for t in entry.dfa.transitions)
            if not entry.dfa.is_final:
                break
        return frozenset(names)

    def root(self) -> list[Node | Token]:
        while len(self.stack) > 1:
            entry = self.stack.pop()
            self.stack[-1].nodes.append(Node(entry.nonterminal, entry.nodes))
        children: list[Node | Token] = self.stack[0].nodes
        return children


class Grammar:
    """An LL(1) grammar in pgen's notation. Its start rules end in END.

    `kinds` names the kinds of token. A quoted keyword or operator matches the text of a token whose kind is
    among `keyword_kinds`.
    """

    def __init__(self, rules: str, kinds: Iterable[str], keyword_kinds: Iterable[str] = ()) -> None:
        self._rules = rules
        self._kinds = {name: _Kind(name, False) for name in (*kinds, END, UNKNOWN)}
        self._kinds.update((name, _Kind(name, True)) for name in keyword_kinds)

    @lazy
    def _tables(self) -> Any:
        return generate_grammar(self._rules.lstrip("\n"), SimpleNamespace(**self._kinds))

    def parse(self, tokens: Sequence[Token], start: str) -> Parsed:
        parser = _Parser(self._tables, start)
        kinds, stack = self._kinds, parser.stack
        brackets = 0
        for index, token in enumerate(tokens):
            brackets += (token.text in _OPENERS) - (token.text in _CLOSERS)
            if brackets > limits.NESTING or len(stack) > _DEEPEST_STACK:
                problem = Problem(token, frozenset(), too_deep=True)
                return Parsed(Node(start, [Node(ERROR_RULE, tokens)]), problem)
            try:
                parser.feed(kinds[token.kind], token)
            except _Stuck:
                tree = Node(start, [*parser.root(), Node(ERROR_RULE, tokens[index:])])
                return Parsed(tree, Problem(token, self.expected_after(tokens[:index], start)))
        return Parsed(Node(start, parser.root()), None)

    def expected_after(self, tokens: Sequence[Token], start: str) -> frozenset[str]:
        """The token kinds and keywords that may come next; none if `tokens` cannot be continued."""
        parser = _Parser(self._tables, start)
        try:
            for token in tokens:
                parser.feed(self._kinds[token.kind], token)
        except _Stuck:
            return frozenset()
        return parser.expected()
