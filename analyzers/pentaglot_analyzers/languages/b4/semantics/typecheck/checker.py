"""Checks one section, line by line. Blocks become jumps, and unreachable code is noticed on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import nearest_name, quote
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.languages.b4.semantics.declarations import Declaration, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import known_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck import arrays, assembly, headers, statements
from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions
from pentaglot_analyzers.languages.b4.semantics.typecheck.indentation import Indentation, Level
from pentaglot_analyzers.languages.b4.semantics.typed import (
    Again,
    Evaluate,
    Goto,
    Literal,
    Load,
    Mark,
    Return,
    Skip,
    Write,
)
from pentaglot_analyzers.languages.b4.semantics.unit import Block, Unit
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import NONE, TYPES, U16, UNKNOWN, Member
from pentaglot_analyzers.languages.b4.syntax import errors, tree
from pentaglot_analyzers.languages.b4.syntax.tree import Line
from pentaglot_analyzers.syntax.relocate import HasRange, relocate_diagnostic
from pentaglot_analyzers.text.source import Source

_DEAD_END = "main ended"
_ELSE = ("else", "else if")


def check_section(text: str, dialect: str, shared: Mapping[str, object], read: Callable[[str], Line]) -> Unit:
    source = Source(text)
    return _Checker(Scope(source, dialect, shared), list(map(read, source.lines))).check()


class _Loop:
    def __init__(self, again: int, after: int, can_end: bool) -> None:
        self.again = again
        self.after = after
        self.can_end = can_end


class _Chain:
    """An `if` and its `else` branches. `can_end` says whether a branch so far runs on to what follows."""

    def __init__(self, after: int, is_reached: bool) -> None:
        self.after = after
        self.is_reached = is_reached
        self.can_end = False


class _Checker:
    def __init__(self, scope: Scope, lines: Sequence[Line]) -> None:
        self._scope = scope
        self._unit = scope.unit
        self._lines = lines
        self._values = Expressions(scope)
        self._blocks = Indentation(scope, lines)
        self._targets = 0
        self._loops: list[_Loop] = []
        self._repeats = 0
        self._chain: _Chain | None = None
        self._struct: tuple[str, list[Member]] | None = None
        self._is_reached = not scope.get(_DEAD_END)
        self._lacks_member = False
        self._is_fading = False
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
            if line.problems:
                self._broken(line, line.statement)
            else:
                self._statement(line.statement)
        self._blocks.finish()
        scope.put(_DEAD_END, not self._is_reached)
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
        unit.errors += [relocate_diagnostic(problem, scope.source, scope.line) for problem in line.problems]
        taken = {mention.start for mention in unit.mentions[mentioned:]}
        for token in line.tokens:
            if token.kind == "NAME" and token.start not in taken:
                name = token.text if scope.find(token.text) else token.text.partition(".")[0]
                if found := scope.find(name):
                    scope.mention(tree.Name(token.start, token.start + len(name), name), found, Role.READ)
        if len(self._blocks.levels) == depth:
            self._blocks.open(Level(scope.line, line.indent, "", None))

    def _statement(self, written: tree.Statement) -> None:
        scope = self._scope
        if self._struct is not None:
            self._member(written, *self._struct)
            return
        self._note_reach(written)
        match written:
            case tree.Assign():
                statements.assign(self._values, written)
            case tree.Declare():
                if self._repeats and not scope.is_classic:
                    message = "A `repeat` block cannot declare a name. Move this above the `repeat`."
                    scope.refuse(rules.REDECLARED, written.name, message)
                statements.declare(self._values, written)
            case tree.Call():
                self._is_reached &= statements.call(self._values, written)
            case tree.Command():
                self._command(written)
            case tree.For():
                self._for(written)
            case tree.Header():
                self._function(written)
            case tree.Instruction():
                self._is_reached &= assembly.instruction(scope, written)
            case tree.Named(keyword="struct"):
                self._open_struct(written)
            case tree.Named(keyword=keyword):
                (statements.free if keyword == "free" else statements.include)(scope, written.name)
            case tree.Field():
                self._stray_field(written)

    def _stray_field(self, written: tree.Field) -> None:
        scope = self._scope
        if written.type.text in TYPES or scope.find(written.type.text):
            line = Source(scope.source.lines[scope.line])
            found = errors.bare_declaration(line, written.type, scope.is_classic)
            scope.report(relocate_diagnostic(found, scope.source, scope.line))
            scope.new_variable(written.name, UNKNOWN, Storage.LOCAL)
            self._unit.reads.add(scope.body.variables[-1].key)
        elif nearest_name(written.type.text, ["struct"]):
            found = rules.SYNTAX_ERROR.at(
                scope.span(written.type), f"{quote(written.type.text)} is not a keyword."
            )
            scope.report(found.suggesting(["struct"]))
            self._open_struct(tree.Named(written.start, written.end, "struct", written.name))
        else:
            message = (
                f"{quote(written.type.text)} is not a keyword. A call needs `(` and `)`, an assignment `=`."
            )
            scope.refuse(rules.SYNTAX_ERROR, written.type, message)
            self._blocks.open(Level(scope.line, self._lines[scope.line].indent, "", None))

    def _note_reach(self, written: tree.Statement) -> None:
        if isinstance(written, tree.Instruction) and written.is_label:
            self._is_reached = True
        is_action = not isinstance(written, tree.Header | tree.Named) and not (
            isinstance(written, tree.Declare) and written.keyword == "const"
        )
        if isinstance(written, tree.Command) and written.keyword in _ELSE and self._chain is not None:
            self._is_reached = self._chain.is_reached
        if self._is_reached or not is_action:
            self._is_fading = False
            return
        span, faded = self._scope.span(written), self._unit.unreachable
        faded.append(faded.pop().through(span) if self._is_fading else span)
        self._is_fading = True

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

    def _command(self, written: tree.Command) -> None:
        scope, keyword = self._scope, written.keyword
        if keyword in ("if", *_ELSE):
            self._branch(written)
        elif keyword == "while" and written.value is not None:
            self._loop(written, written.value, None)
        elif keyword == "repeat" and written.value is not None:
            self._repeat(written, written.value)
        elif keyword == "pass":
            scope.emit(written, Evaluate(None))
        elif keyword == "return" and scope.body.function is None and self._blocks.is_unclear:
            if written.value is not None:
                self._values.value(written.value, UNKNOWN)
        elif keyword == "return":
            statements.return_from(self._values, written)
            self._is_reached &= scope.body.function is None
        elif not self._loops and self._blocks.is_unclear:
            pass
        elif not self._loops:
            aside = " A `repeat` does not count as one." if self._repeats else " Remove it."
            scope.refuse(
                rules.OUTSIDE_LOOP, written, f"`{keyword}` only works in a `while` or `for` loop.{aside}"
            )
        else:
            loop = self._loops[-1]
            loop.can_end |= keyword == "break" and self._is_reached
            scope.emit(written, Goto(loop.after if keyword == "break" else loop.again))
            self._is_reached = False

    def _branch(self, written: tree.Command) -> None:
        scope, keyword = self._scope, written.keyword
        continued, self._chain = self._chain, None
        if keyword != "if" and continued is None and not self._follows_broken_line():
            scope.refuse(
                rules.SYNTAX_ERROR, written, "This `else` has no `if` at the same indentation just above it."
            )
        chain = continued or _Chain(self._target(), self._is_reached)
        indent, otherwise = self._lines[scope.line].indent, self._target()
        if written.value is not None:
            scope.emit(written, Goto(otherwise, self._values.condition(written.value, keyword)))

        def close(following: Line | None) -> None:
            chain.can_end |= self._is_reached
            after = following.statement if following and following.indent >= indent else None
            goes_on = keyword != "else" and isinstance(after, tree.Command) and after.keyword in _ELSE
            if goes_on:
                self._chain = chain
                scope.emit(written, Skip(chain.after))
            else:
                scope.emit(written, Mark(chain.after))
                self._is_reached = chain.can_end or (keyword != "else" and chain.is_reached)
            scope.emit(written, Mark(otherwise))

        self._open(keyword, close)

    def _follows_broken_line(self) -> bool:
        indent = self._lines[self._scope.line].indent
        above = (self._lines[number] for number in reversed(range(self._scope.line)))
        sibling = next((line for line in above if line.statement and line.indent <= indent), None)
        return sibling is not None and (bool(sibling.problems) or isinstance(sibling.statement, tree.Field))

    def _for(self, written: tree.For) -> None:
        self._statement(written.setup)
        self._loop(written.condition, written.condition, written.step)

    def _loop(self, test: HasRange, condition: tree.Expr, step: tree.Statement | None) -> None:
        scope, top = self._scope, self._target()
        keyword = "while" if step is None else "for"
        value = self._values.condition(condition, keyword)
        is_endless = value.type != UNKNOWN and bool((known_bits(value) or 0) & 1)
        loop = _Loop(self._target() if step else top, self._target(), self._is_reached and not is_endless)
        scope.emit(test, Mark(top))
        scope.emit(test, Goto(loop.after, value))
        self._loops.append(loop)
        # The step is checked here, where its names are looked up, and runs after the block.
        steps, before, was_reached = scope.body.steps, len(scope.body.steps), self._is_reached
        if step is not None:
            scope.emit(step, Mark(loop.again))
            self._statement(step)
        stepping, steps[before:], self._is_reached = steps[before:], [], was_reached

        def close(_: Line | None) -> None:
            steps.extend(stepping)
            scope.emit(test, Skip(top))
            scope.emit(test, Mark(loop.after))
            self._is_reached = self._loops.pop().can_end or (self._is_reached and not is_endless)

        self._open(keyword, close)

    def _repeat(self, written: tree.Command, rounds: tree.Expr) -> None:
        scope = self._scope
        count = arrays.count(self._values, rounds, "The count of a `repeat`")
        top, after, was_reached = self._target(), self._target(), self._is_reached
        counter = Variable("", U16, Storage.LOCAL, scope.body.owner, scope.reserve(1), self._repeats)
        scope.body.variables.append(counter)
        scope.emit(written, Write(Load(U16, counter), Literal(U16, count)) if count else Goto(after))
        scope.emit(written, Mark(top))
        self._repeats += 1

        def close(_: Line | None) -> None:
            self._repeats -= 1
            scope.emit(written, Again(counter, top))
            scope.emit(written, Mark(after))
            self._is_reached |= was_reached and not count

        self._open("repeat", close)

    def _function(self, written: tree.Header) -> None:
        scope = self._scope
        outer = headers.open_function(self._values, written)
        body = scope.body
        if written.keyword == "sig":
            scope.enter(*outer)
            return
        state = self._loops, self._repeats, self._is_reached
        self._loops, self._repeats, self._is_reached = [], 0, True

        def close(_: Line | None) -> Declaration | None:
            assert body.function is not None
            is_whole = self._broken_line < scope.line and not self._blocks.was_empty
            if body.function.result not in (NONE, UNKNOWN) and is_whole:
                self._check_return(written, any(isinstance(step.action, Return) for step in body.steps))
            scope.enter(*outer)
            self._loops, self._repeats, self._is_reached = state
            self._is_fading = False
            return body.function

        self._open("def", close)

    def _check_return(self, written: tree.Header, has_return: bool) -> None:
        scope, name = self._scope, quote(written.name.text)
        is_refused = not has_return and not scope.is_classic
        if not is_refused and not self._is_reached:
            return
        problem = "can reach its end without a `return`" if has_return else "has no `return`"
        message = f"{name} promises a value, but {problem}. End it with `return` and a value."
        severity = Severity.ERROR if is_refused else Severity.WARNING
        found = rules.MISSING_RETURN.at(scope.span(written.name), message, severity)
        (self._unit.errors if is_refused else self._unit.warnings).append(found)

    def _open_struct(self, written: tree.Named) -> None:
        members: list[Member] = []
        self._struct, self._lacks_member = (written.name.text, members), False

        def close(_: Line | None) -> Declaration:
            self._struct = None
            # With no members it fits everywhere, so that the one that is missing causes no errors.
            return headers.declare_struct(self._scope, written.name, () if self._lacks_member else members)

        self._open("struct", close)

    def _member(self, written: tree.Statement, struct: str, members: list[Member]) -> None:
        self._lacks_member |= isinstance(written, tree.Missing)
        if isinstance(written, tree.Declare):
            field = tree.Field(written.start, written.end, written.type, written.name)
            headers.add_member(self._scope, struct, members, field)
        if isinstance(written, tree.Field):
            headers.add_member(self._scope, struct, members, written)
        else:
            self._scope.refuse(
                rules.SYNTAX_ERROR, written, "A struct holds only members, each written as `type name`."
            )
