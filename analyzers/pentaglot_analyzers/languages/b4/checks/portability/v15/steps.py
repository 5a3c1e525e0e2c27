"""The rewrite that mends most expressions: each awkward part goes into a variable of its own."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Part
from pentaglot_analyzers.languages.b4.checks.portability.v15.statements import expression_flaws
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.spec.types import BOOL, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.printer import walk
from pentaglot_analyzers.text.source import Edit

_AWKWARD_TEXT = re.compile(r",|--|\+\+|[-+*/%]=")


class Steps:
    """The rewrite of one line. `names` gives names that the program does not use."""

    def __init__(self, code: Code, names: Iterator[str]) -> None:
        self._code = code
        self._names = names
        self._lines: list[str] = []

    def edit(self, clause: tree.Statement) -> Edit | None:
        """None where no statement can go before the clause, or where it is not a matter of parts."""
        code, whole = self._code, self._code.statement
        keyword = getattr(clause, "keyword", "")
        if keyword == "else if" or code.in_repeat:
            return self._turned_round(clause)
        if (
            keyword == "const"
            or isinstance(clause, tree.Field)
            or (isinstance(whole, tree.For) and clause is whole.step)
        ):
            return None
        if keyword == "while" or isinstance(clause, tree.For):
            [(condition, _)] = code.parts(clause)
            name = self._stored(condition, BOOL)
            body = [f"  {line}" for line in (*self._lines, f"if !{name}", "  break")]
            lines = [self._replaced(whole, [(condition, "true")]), *body]
        else:
            text = self._statement(clause)
            text = text if clause is whole else self._replaced(whole, [(clause, text)])
            lines = [*self._lines, text]
        rewritten = f"\n{code.text[: whole.start]}".join(lines)
        return Edit(code.span(whole), rewritten) if rewritten != code.of(whole) else None

    def _turned_round(self, clause: tree.Statement) -> Edit | None:
        """`a[i] == 1` works as `1 == a[i]`."""
        code = self._code
        match getattr(clause, "value", None):
            case (
                tree.Binary(
                    left=tree.Index(at=tree.Name() | tree.Number()), right=tree.Name() | tree.Number()
                ) as node
            ):
                if node.operator.text == "==" and code.type(node.left).size == 1:
                    return Edit(code.span(node), f"{code.of(node.right)} == {code.of(node.left)}")
        return None

    def _statement(self, node: tree.Statement) -> str:
        code, parts = self._code, self._code.parts(node)
        match node:
            case tree.Assign(target=tree.Name(text=name), operator=sign) if sign.text == "=":
                variable = code.variable(node)
                if variable and variable.storage is Storage.GLOBAL and "." in name:
                    value, copy = self._operand(*parts[0]), next(self._names)
                    member = name.partition(".")[2]
                    self._lines += (
                        f"let {variable.type.name} {copy} = {variable.name}",
                        f"{copy}.{member} = {value}",
                    )
                    return f"{variable.name} = {copy}"
                if isinstance(node.value, tree.StructValue):
                    return f"{name} = {self._stored(*parts[0])}"
            case tree.Assign() | tree.Call():
                return self._with_operands(node, parts)
            case tree.Command(keyword="if") if code.type(parts[0][0], BOOL) != BOOL:
                return f"if {self._stored(parts[0][0], None)}"
        return self._replaced(node, [(part, self._simplified(part, kind)) for part, kind in parts])

    def _simplified(self, node: tree.Expr, destination: Type | None) -> str:
        code = self._code
        if not any(expression_flaws(code, node, code.type(node, destination))):
            return code.of(node)
        return self._with_operands(node, code.parts(node, destination))

    def _with_operands(self, node: tree.Expr | tree.Statement, parts: list[Part]) -> str:
        texts = []
        for index, (part, kind) in enumerate(parts):
            # A call that moves ahead of a variable could change it.
            is_exposed = any(self._may_change(later, part) for later, _ in parts[index + 1 :])
            texts.append(self._stored(part, kind) if is_exposed else self._operand(part, kind))
        if isinstance(node, tree.Binary):
            return f" {node.operator.text} ".join(texts)
        is_update = isinstance(node, tree.Assign) and node.operator.text != "="
        if isinstance(node, tree.Assign) and is_update and self._may_change(node.value, node.target):
            before, target = next(self._names), self._code.of(node.target)
            self._lines.insert(0, f"let {self._code.type(node.target).name} {before} = {target}")
            return f"{target} = {before} {node.operator.text[0]} {texts[0]}"
        return self._replaced(node, [(part, text) for (part, _), text in zip(parts, texts, strict=True)])

    def _may_change(self, node: tree.Expr, other: tree.Expr) -> bool:
        variable = self._code.variable(other)
        if not variable or variable.storage is not Storage.GLOBAL:
            return False
        callees = [self._code.callee(part) for part in walk(node) if isinstance(part, tree.Call)]  # type: ignore[arg-type]
        return any(callee and not callee.in_library for callee in callees)

    def _operand(self, node: tree.Expr, destination: Type | None) -> str:
        text = self._code.of(node)
        is_plain = isinstance(node, tree.String) and not _AWKWARD_TEXT.search(text)
        return (
            text if is_plain or isinstance(node, tree.Name | tree.Number) else self._stored(node, destination)
        )

    def _stored(self, node: tree.Expr, destination: Type | None) -> str:
        kind = self._code.type(node, destination)
        if destination and destination.is_integer and kind.is_integer:
            kind = destination
        value, name = self._simplified(node, kind), next(self._names)
        self._lines.append(f"let {kind.name} {name} = {value}")
        return name

    def _replaced(
        self, node: tree.Expr | tree.Statement, parts: list[tuple[tree.Expr | tree.Statement, str]]
    ) -> str:
        text, done = self._code.text, node.start
        pieces: list[str] = []
        for part, new in parts:
            pieces += text[done : part.start], new
            done = part.end
        return "".join(pieces) + text[done : node.end]
