"""The off-side rule: indentation opens and closes blocks. One slip gives one error."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import counted
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.syntax.parser import INDENT
from pentaglot_analyzers.languages.b4.syntax.tree import Line
from pentaglot_analyzers.text.source import Edit

# A fix moves all the lines under a misplaced one, so making one for every line would take quadratic time.
_MOST_FIXES = 20


class Level:
    """An open block. `close` is called when it ends, with the line that follows it, if any."""

    def __init__(
        self, line: int, indent: int, keyword: str, close: Callable[[Line | None], None] | None
    ) -> None:
        self.line = self.last_line = line
        self.indent = indent
        self.keyword = keyword
        self.close = close
        self.inner_indents = {indent + INDENT}
        self.has_statement = False


class Indentation:
    """The stack of open blocks.

    A level with no keyword follows a broken line, which may or may not have been a header.
    """

    def __init__(self, scope: Scope, lines: Sequence[Line]) -> None:
        self.levels = [Level(-1, -INDENT, "file", None)]
        self.levels[0].has_statement = True
        self.was_empty = False
        self._scope = scope
        self._lines = lines
        self._too_deep = False
        self._mistakes = 0

    @property
    def is_unclear(self) -> bool:
        """Whether the line is inside a block that may have been meant as anything."""
        return not all(level.keyword for level in self.levels[-limits.NESTING :])

    def open(self, level: Level) -> None:
        if len(self.levels) > limits.NESTING and not self._too_deep:
            self._too_deep = True
            self._scope.report(too_deeply_nested(self._scope.source.line_span(level.line)))
        self.levels.append(level)

    def comment(self, number: int) -> None:
        for level in reversed(self.levels):
            if level.indent < self._lines[number].indent:
                level.last_line = number
                break

    def statement(self, number: int) -> None:
        """Closes the blocks that a statement is not in, and checks that it lines up with the rest."""
        line = self._lines[number]
        is_reported = False
        while line.indent <= self.levels[-1].indent:
            is_reported |= self._close(number)
        level = self.levels[-1]
        if line.indent == level.indent + INDENT:
            level.inner_indents = {line.indent}
        elif line.indent not in level.inner_indents:
            level.inner_indents.add(line.indent)
            if not is_reported and "\t" not in line.tokens[0].prefix:
                self._misaligned(number, level)
        level.has_statement = True
        level.last_line = number

    def finish(self) -> None:
        while len(self.levels) > 1:
            self._close(len(self._lines))

    def _close(self, following: int) -> bool:
        level = self.levels.pop()
        self.levels[-1].last_line = max(self.levels[-1].last_line, level.last_line)
        is_whole = bool(level.keyword) and not self._lines[level.line].errors
        is_empty = self.was_empty = is_whole and level.last_line == level.line
        if is_empty:
            self._scope.unit.empty_blocks.append((level.line, following, level.keyword))
        if level.close is not None:
            level.close(self._lines[following] if following < len(self._lines) else None)
            level.close = None  # It refers to the level, and so would keep the checker until a collection.
        return is_empty

    def _misaligned(self, number: int, level: Level) -> None:
        source = self._scope.source
        given = self._lines[number].indent
        expected = level.indent + INDENT
        if not level.has_statement or given % INDENT:
            reason = f"A block is indented by {INDENT} spaces more than its header."
        else:
            reason = "Only the lines of a block, such as one after `if` or `def`, are indented further."
        message = f"This line is indented by {counted(given, 'space')}, and needs {expected}. {reason}"
        found = rules.BAD_INDENT.at(source.line_span(number), message)
        self._mistakes += 1
        if self._mistakes > _MOST_FIXES:
            self._scope.report(found)
            return
        edits = []
        for later in range(number, len(self._lines)):
            line = self._lines[later]
            if line.statement is not None and line.indent < given:
                break
            if line.statement is not None:
                margin = source.span(later, 0, line.statement.start)
                edits.append(Edit(margin, " " * (line.indent + expected - given)))
        self._scope.report(found.fixed_by(f"Indent by {counted(expected, 'space')}", *edits))
