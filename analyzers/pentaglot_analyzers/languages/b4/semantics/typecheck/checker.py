"""The type checker's driver, for one chunk. It turns blocks into jumps, and finds unreachable code."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import nearest_name, quote
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Declaration, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck import arrays, assembly, headers, statements
from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions
from pentaglot_analyzers.languages.b4.semantics.typecheck.indentation import Indentation, Level
from pentaglot_analyzers.languages.b4.semantics.unit import Block, Unit
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import NONE, TYPES, U16, UNKNOWN, Member
from pentaglot_analyzers.languages.b4.syntax import errors, tree
from pentaglot_analyzers.languages.b4.syntax.tree import Line
from pentaglot_analyzers.syntax.relocate import HasRange, relocate_diagnostic
from pentaglot_analyzers.text.source import Source

_MAIN_ENDED = "main ended"
_ELSE = ("else", "else if")


def check_chunk(text: str, dialect: str, shared: Mapping[str, object], parse: Callable[[str], Line]) -> Unit:
    source = Source(text)
    return _Checker(Scope(source, dialect, shared), list(map(parse, source.lines))).check()


class _Loop:
    """An open loop: the targets of `continue` and `break`, and whether a run can leave it."""

    def __init__(self, again: int, after: int, can_end: bool) -> None:
        self.again = again
        self.after = after
        self.can_end = can_end


class _Chain:
    """An `if` and its `else` branches. `can_end` says whether a branch so far runs on to what follows."""

    def __init__(self, after: int, is_reachable: bool) -> None:
        self.after = after
        self.is_reachable = is_reachable
        self.can_end = False


class _Checker:
    """One pass over a chunk's lines, which tracks the open blocks and what can be reached."""

    def __init__(self, scope: Scope, lines: Sequence[Line]) -> None:
        self._scope = scope
        self._unit = scope.unit
        self._lines = lines
        self._exprs = Expressions(scope)
        self._blocks = Indentation(scope, lines)
        self._targets = 0
        self._loops: list[_Loop] = []
        self._repeats = 0
        self._chain: _Chain | None = None
        self._struct: tuple[str, list[Member]] | None = None
        self._is_reachable = not scope.get(_MAIN_ENDED)
        self._lacks_member = False
        self._in_dead_code = False
        self._broken_line = -1

    def check(self) -> Unit:
        scope = self._scope
        for number, line in cancellable(enumerate(self._lines)):
            if line.statement is None:
                if line.indent and scope.source.lines[number].strip():
                    self._blocks.comment(number)
                continue
            self._blocks.statement(number)
            scope.line = number
            if line.errors:
                self._broken(line, line.statement)
            else:
                self._statement(line.statement)
        self._blocks.finish()
        scope.put(_MAIN_ENDED, not self._is_reachable)
        return self._unit

    def _broken(self, line: Line, statement: tree.Statement) -> None:
        """The line's one error is its syntax error. Its names still count as used."""
        scope, unit = self._scope, self._unit
        self._broken_line = scope.line
        reports: list[list[Any]] = [unit.errors, unit.warnings, unit.unresolved, unit.clashes]
        lengths, mentioned, depth = list(map(len, reports)), len(unit.mentions), len(self._blocks.levels)
        self._statement(statement)
        for report, length in zip(reports, lengths, strict=True):
            del report[length:]
        unit.errors += [relocate_diagnostic(problem, scope.source, scope.line) for problem in line.errors]
        taken = {mention.start for mention in unit.mentions[mentioned:]}
        for token in line.tokens:
            if token.kind == "NAME" and token.start not in taken:
                name = token.text if scope.find(token.text) else token.text.partition(".")[0]
                if found := scope.find(name):
                    scope.mention(tree.Name(token.start, token.start + len(name), name), found, Role.READ)
        if len(self._blocks.levels) == depth:
            self._blocks.open(Level(scope.line, line.indent, "", None))

    def _statement(self, node: tree.Statement) -> None:
        scope = self._scope
        if self._struct is not None:
            self._member(node, *self._struct)
            return
        self._track_reachability(node)
        match node:
            case tree.Assign():
                statements.assign(self._exprs, node)
            case tree.Declare():
                if self._repeats and not scope.is_classic:
                    message = "A `repeat` block cannot declare a name. Move this above the `repeat`."
                    scope.error(rules.REDECLARED, node.name, message)
                statements.declare(self._exprs, node)
            case tree.Call():
                self._is_reachable &= statements.call(self._exprs, node)
            case tree.Command():
                self._command(node)
            case tree.For():
                self._for(node)
            case tree.Header():
                self._function(node)
            case tree.Instruction():
                self._is_reachable &= assembly.instruction(scope, node)
            case tree.Named(keyword="struct"):
                self._open_struct(node)
            case tree.Named(keyword=keyword):
                (statements.free if keyword == "free" else statements.include)(scope, node.name)
            case tree.Field():
                self._stray_field(node)

    def _stray_field(self, node: tree.Field) -> None:
        scope = self._scope
        if node.type.text in TYPES or scope.find(node.type.text):
            line = Source(scope.source.lines[scope.line])
            found = errors.bare_declaration(line, node.type, scope.is_classic)
            scope.report(relocate_diagnostic(found, scope.source, scope.line))
            scope.new_variable(node.name, UNKNOWN, Storage.LOCAL)
            self._unit.reads.add(scope.body.variables[-1].key)
        elif nearest_name(node.type.text, ["struct"]):
            found = rules.SYNTAX_ERROR.at(scope.span(node.type), f"{quote(node.type.text)} is not a keyword.")
            scope.report(found.suggesting(["struct"]))
            self._open_struct(tree.Named(node.start, node.end, "struct", node.name))
        else:
            message = (
                f"{quote(node.type.text)} is not a keyword. A call needs `(` and `)`, an assignment `=`."
            )
            scope.error(rules.SYNTAX_ERROR, node.type, message)
            self._blocks.open(Level(scope.line, self._lines[scope.line].indent, "", None))

    def _track_reachability(self, node: tree.Statement) -> None:
        if isinstance(node, tree.Instruction) and node.is_label:
            self._is_reachable = True
        is_action = not isinstance(node, tree.Header | tree.Named) and not (
            isinstance(node, tree.Declare) and node.keyword == "const"
        )
        if isinstance(node, tree.Command) and node.keyword in _ELSE and self._chain is not None:
            self._is_reachable = self._chain.is_reachable
        if self._is_reachable or not is_action:
            self._in_dead_code = False
            return
        span, dead = self._scope.span(node), self._unit.unreachable
        dead.append(dead.pop().through(span) if self._in_dead_code else span)
        self._in_dead_code = True

    def _target(self) -> int:
        self._targets += 1
        return self._targets

    def _open(self, keyword: str, close: Callable[[Line | None], Declaration | None]) -> None:
        """`close` runs as if on the header's line."""
        scope = self._scope

        def finish(following: Line | None) -> None:
            scope.line = level.line
            self._unit.blocks.append(Block(level.line, level.last_line, keyword, close(following)))

        level = Level(scope.line, self._lines[scope.line].indent, keyword, finish)
        self._blocks.open(level)

    def _command(self, node: tree.Command) -> None:
        scope, keyword = self._scope, node.keyword
        if keyword in ("if", *_ELSE):
            self._branch(node)
        elif keyword == "while" and node.value is not None:
            self._loop(node, node.value, None)
        elif keyword == "repeat" and node.value is not None:
            self._repeat(node, node.value)
        elif keyword == "pass":
            scope.emit(node, typed.Evaluate(None))
        elif keyword == "return" and scope.body.function is None and self._blocks.is_unclear:
            if node.value is not None:
                self._exprs.value(node.value, UNKNOWN)
        elif keyword == "return":
            statements.return_from(self._exprs, node)
            self._is_reachable &= scope.body.function is None
        elif not self._loops and self._blocks.is_unclear:
            pass
        elif not self._loops:
            aside = " A `repeat` does not count as one." if self._repeats else " Remove it."
            message = f"`{keyword}` only works in a `while` or `for` loop.{aside}"
            scope.error(rules.OUTSIDE_LOOP, node, message)
        else:
            loop = self._loops[-1]
            loop.can_end |= keyword == "break" and self._is_reachable
            scope.emit(node, typed.Goto(loop.after if keyword == "break" else loop.again))
            self._is_reachable = False

    def _branch(self, node: tree.Command) -> None:
        scope, keyword = self._scope, node.keyword
        continued, self._chain = self._chain, None
        if keyword != "if" and continued is None and not self._follows_broken_line():
            message = "This `else` has no `if` at the same indentation just above it."
            scope.error(rules.SYNTAX_ERROR, node, message)
        chain = continued or _Chain(self._target(), self._is_reachable)
        indent, otherwise = self._lines[scope.line].indent, self._target()
        if node.value is not None:
            scope.emit(node, typed.Goto(otherwise, self._exprs.condition(node.value, keyword)))

        def close(following: Line | None) -> None:
            chain.can_end |= self._is_reachable
            after = following.statement if following and following.indent >= indent else None
            goes_on = keyword != "else" and isinstance(after, tree.Command) and after.keyword in _ELSE
            if goes_on:
                self._chain = chain
                scope.emit(node, typed.BlockEnd(chain.after))
            else:
                scope.emit(node, typed.Mark(chain.after))
                self._is_reachable = chain.can_end or (keyword != "else" and chain.is_reachable)
            scope.emit(node, typed.Mark(otherwise))

        self._open(keyword, close)

    def _follows_broken_line(self) -> bool:
        indent = self._lines[self._scope.line].indent
        above = (self._lines[number] for number in reversed(range(self._scope.line)))
        sibling = next((line for line in above if line.statement and line.indent <= indent), None)
        return sibling is not None and (bool(sibling.errors) or isinstance(sibling.statement, tree.Field))

    def _for(self, node: tree.For) -> None:
        self._statement(node.setup)
        self._loop(node.condition, node.condition, node.step)

    def _loop(self, test: HasRange, condition: tree.Expr, step: tree.Statement | None) -> None:
        scope, top = self._scope, self._target()
        keyword = "while" if step is None else "for"
        value = self._exprs.condition(condition, keyword)
        is_endless = value.type != UNKNOWN and bool((const_bits(value) or 0) & 1)
        loop = _Loop(self._target() if step else top, self._target(), self._is_reachable and not is_endless)
        scope.emit(test, typed.Mark(top))
        scope.emit(test, typed.Goto(loop.after, value))
        self._loops.append(loop)
        # The step is checked here, where its names are looked up, and runs after the block.
        steps, before, was_reachable = scope.body.steps, len(scope.body.steps), self._is_reachable
        if step is not None:
            scope.emit(step, typed.Mark(loop.again))
            self._statement(step)
        stepping, steps[before:], self._is_reachable = steps[before:], [], was_reachable

        def close(_: Line | None) -> None:
            steps.extend(stepping)
            scope.emit(test, typed.BlockEnd(top))
            scope.emit(test, typed.Mark(loop.after))
            self._is_reachable = self._loops.pop().can_end or (self._is_reachable and not is_endless)

        self._open(keyword, close)

    def _repeat(self, node: tree.Command, rounds: tree.Expr) -> None:
        scope = self._scope
        count = arrays.count(self._exprs, rounds, "The count of a `repeat`")
        top, after, was_reachable = self._target(), self._target(), self._is_reachable
        counter = Variable("", U16, Storage.LOCAL, scope.body.owner, scope.reserve(1), self._repeats)
        scope.body.variables.append(counter)
        scope.emit(
            node,
            typed.Write(typed.Load(U16, counter), typed.Literal(U16, count)) if count else typed.Goto(after),
        )
        scope.emit(node, typed.Mark(top))
        self._repeats += 1

        def close(_: Line | None) -> None:
            self._repeats -= 1
            scope.emit(node, typed.RepeatEnd(counter, top))
            scope.emit(node, typed.Mark(after))
            self._is_reachable |= was_reachable and not count

        self._open("repeat", close)

    def _function(self, node: tree.Header) -> None:
        scope = self._scope
        outer = headers.open_function(self._exprs, node)
        body = scope.body
        if node.keyword == "sig":
            scope.enter(*outer)
            return
        state = self._loops, self._repeats, self._is_reachable
        self._loops, self._repeats, self._is_reachable = [], 0, True

        def close(_: Line | None) -> Declaration | None:
            assert body.function is not None
            is_whole = self._broken_line < scope.line and not self._blocks.was_empty
            if body.function.result not in (NONE, UNKNOWN) and is_whole:
                self._check_return(node, any(isinstance(step.action, typed.Return) for step in body.steps))
            scope.enter(*outer)
            self._loops, self._repeats, self._is_reachable = state
            self._in_dead_code = False
            return body.function

        self._open("def", close)

    def _check_return(self, node: tree.Header, has_return: bool) -> None:
        scope, name = self._scope, quote(node.name.text)
        is_error = not has_return and not scope.is_classic
        if not is_error and (not self._is_reachable or self._sets_result()):
            return
        problem = "can reach its end without a `return`" if has_return else "has no `return`"
        message = f"{name} promises a value, but {problem}. End it with `return` and a value."
        severity = Severity.ERROR if is_error else Severity.WARNING
        found = rules.MISSING_RETURN.at(scope.span(node.name), message, severity)
        (self._unit.errors if is_error else self._unit.warnings).append(found)

    def _sets_result(self) -> bool:
        """Whether the function gives its value by storing in `__return`, which needs no `return`."""
        scope = self._scope
        result = next((v for v in scope.body.variables if v.storage is Storage.RESULT), None)
        written = (step.action.lvalue for step in scope.body.steps if isinstance(step.action, typed.Write))
        is_written = any(isinstance(lvalue, typed.Load) and lvalue.variable == result for lvalue in written)
        return is_written or (result is not None and result.key in scope.unit.addressed)

    def _open_struct(self, node: tree.Named) -> None:
        members: list[Member] = []
        self._struct, self._lacks_member = (node.name.text, members), False

        def close(_: Line | None) -> Declaration:
            self._struct = None
            # With no members it fits everywhere, so that the one that is missing causes no errors.
            return headers.declare_struct(self._scope, node.name, () if self._lacks_member else members)

        self._open("struct", close)

    def _member(self, node: tree.Statement, struct: str, members: list[Member]) -> None:
        self._lacks_member |= isinstance(node, tree.Missing)
        if isinstance(node, tree.Declare):
            field = tree.Field(node.start, node.end, node.type, node.name)
            headers.add_member(self._scope, struct, members, field)
        if isinstance(node, tree.Field):
            headers.add_member(self._scope, struct, members, node)
        else:
            message = "A struct holds only members, each written as `type name`."
            self._scope.error(rules.SYNTAX_ERROR, node, message)
