"""The model of a program: its chunks, each checked against the declarations above it, and its data."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import itemgetter

from pentaglot_analyzers.api.model import BaseModel, Context, Evidence
from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.b4.semantics.data import Data, parse_data
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    MAIN,
    Declaration,
    Function,
    Key,
    Label,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.labels import ENTRY_PREFIX, Labels
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.semantics.sections import CheckedSection, SectionCache
from pentaglot_analyzers.languages.b4.semantics.storage import Addresses, allocate, spare_words
from pentaglot_analyzers.languages.b4.semantics.typecheck.checker import check_chunk
from pentaglot_analyzers.languages.b4.semantics.typed import Evaluate
from pentaglot_analyzers.languages.b4.semantics.unit import (
    Block,
    CallSite,
    Functions,
    Mention,
    UnitAt,
    defined_functions,
)
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.syntax.chunks import (
    FENCE,
    Chunk,
    DataBlock,
    Section,
    find_data,
    section_texts,
)
from pentaglot_analyzers.languages.b4.syntax.dialects import detect_dialect
from pentaglot_analyzers.languages.b4.syntax.parser import LINE_PARSERS
from pentaglot_analyzers.languages.b4.syntax.tree import Line
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Position, Source, Span


class Model(BaseModel):
    """The resolved program, which the checks, the editor features and the interpreter all read.

    Every line number that a method takes or gives counts from the top of the file.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.data_blocks = find_data(source.lines) if FENCE in source.text else []
        self._sections = context.caches.units(Section).get_all(section_texts(source.lines, self.data_blocks))
        self._firsts = list(accumulate([section.length for section in self._sections[:-1]], initial=0))
        known = context.dialect or detect_dialect(self._each_chunk(), context.caches)[0]
        self.dialect_is_assumed = known is None
        self._dialect = known or CLASSIC
        self._lines = context.caches.units(LINE_PARSERS[self._dialect])

    @property
    def dialect(self) -> str:
        return self._dialect

    def dialect_evidence(self) -> Evidence | None:
        return detect_dialect(self._each_chunk(), self.context.caches)[1]

    @lazy
    def chunks(self) -> list[Chunk]:
        return list(self._each_chunk())

    def _each_chunk(self) -> Iterator[Chunk]:
        for first, section in zip(self._firsts, self._sections, strict=True):
            yield from (Chunk(first + line, text) for line, text in section.chunks)

    @lazy
    def sections(self) -> list[tuple[int, CheckedSection]]:
        cache = self.context.caches.kept((SectionCache, self._dialect), SectionCache)
        checked = cache.checked(
            self._sections, lambda text, names: check_chunk(text, self._dialect, names, self._lines.get)
        )
        self._lines.keep_only(self.source.lines)
        return list(zip(self._firsts, checked, strict=True))

    @lazy
    def units(self) -> list[UnitAt]:
        return [(first + line, unit) for first, section in self.sections for line, unit in section.units]

    @lazy
    def notable_units(self) -> list[UnitAt]:
        """The few that the checks must visit: see `Unit.is_notable`."""
        return [(first + line, unit) for first, section in self.sections for line, unit in section.notable]

    @lazy
    def data(self) -> list[tuple[DataBlock, Data]]:
        keys = [(self._dialect, block.text) for block in self.data_blocks]
        return list(zip(self.data_blocks, self.context.caches.units(parse_data).get_all(keys), strict=True))

    @lazy
    def addresses(self) -> Addresses:
        return allocate(self._dialect, self.units, self.data, self.labels)

    def surely_fits(self) -> bool:
        """Whether storage is so far from full that `addresses` need not be worked out to tell."""
        words = sum([section.words for _, section in self.sections])
        return words < spare_words(self._dialect, self.notable_units, self.data, self.labels)

    def is_unfinished(self) -> bool:
        first, last = self.units[-1]
        awaits_block = any(
            first + following == len(self.source.lines) for _, following, _ in last.empty_blocks
        )
        return awaits_block or any(not block.is_closed for block in self.data_blocks)

    def misreads_echo(self) -> bool:
        """A signed value may be passed as an unsigned one, and the other way round."""
        actions = (step.action for _, unit in reversed(self.units) for step in reversed(unit.main.steps))
        call = next((action.call for action in actions if isinstance(action, Evaluate)), None)
        if call is None or not (given := call.arguments[0].type).is_integer:
            return False
        return not call.function.name.endswith(given.name)

    def line(self, number: int) -> Line:
        """The tokens and the statement of a line that is not in a data block."""
        return self._lines.get(self.source.lines[number])

    def data_at(self, line: int) -> DataBlock | None:
        """The data block that a line belongs to, its `###` lines included."""
        index = bisect_right(self.data_blocks, line, key=lambda block: block.line) - 1
        return self.data_blocks[index] if index >= 0 and line <= self.data_blocks[index].end else None

    def span(self, mention: Mention) -> Span:
        return self.source.span(mention.line, mention.start, mention.end)

    def mentions(self, lines: range | None = None) -> list[Mention]:
        """The names on these lines, or on all, in text order. Those in assembly and data are among them.

        In `~func_NAME`, only NAME is the mention, of the function.
        """
        lines = range(len(self.source.lines)) if lines is None else lines
        groups = [(first, unit.mentions) for first, unit in self._units_on(lines)]
        groups += [
            (block.line, data.mentions)
            for block, data in self.data
            if block.line < lines.stop and lines.start < block.end
        ]
        found = [
            self._narrowed(Mention(first + line, start, end, declaration, role))
            for first, mentions in groups
            for line, start, end, declaration, role in mentions
            if first + line in lines
        ]
        return sorted(found, key=lambda mention: mention[:2])

    def mention_at(self, position: Position) -> Mention | None:
        on_line = self.mentions(range(position.line, position.line + 1))
        return next((m for m in reversed(on_line) if m.start <= position.column <= m.end), None)

    def definition(self, declaration: Declaration) -> Span | None:
        """The name in its declaration, which for a function is the `def` if there is one."""
        if isinstance(declaration, Label):
            return self.labels.get(declaration.name)
        if isinstance(declaration, Function) and declaration.keyword and declaration.name in self.functions:
            first, body = self.functions[declaration.name]
            return body.header and relocate_span(body.header, self.source, first)
        if declaration.key not in self._defining_units:
            return None
        first, unit = self._defining_units[declaration.key]
        line, start, end, _, _ = unit.definitions[declaration.key]
        return self.source.span(first + line, start, end)

    @lazy
    def definitions(self) -> dict[Key, tuple[int, Mention]]:
        """Each declaration in code, with the line that its mention's own counts from."""
        found = {key: (first, unit.definitions[key]) for key, (first, unit) in self._defining_units.items()}
        for first, body in self.functions.values():
            assert body.function is not None and body.header is not None
            _, line, start, _, end = body.header
            found[body.function.key] = first, Mention(line, start, end, body.function, Role.DEFINITION)
        return found

    @lazy
    def _defining_units(self) -> dict[Key, UnitAt]:
        found: dict[Key, UnitAt] = {}
        for first, unit in reversed(self.units):
            found.update(dict.fromkeys(unit.definitions, (first, unit)))
        return found

    @lazy
    def functions(self) -> Functions:
        return defined_functions(self.units)

    @lazy
    def labels(self) -> Labels:
        """The program's own labels."""
        groups = [(first, unit.label_definitions) for first, unit in self.notable_units if unit.labels]
        groups += [(block.line, data.label_definitions) for block, data in self.data]
        return Labels(self.source, self._dialect, groups, self.units)

    def calls(self, lines: range) -> Iterator[CallSite]:
        """The calls of functions, but not of an array's methods."""
        for first, unit in self._units_on(lines):
            yield from (c._replace(line=first + c.line) for c in unit.calls if first + c.line in lines)

    def blocks(self, lines: range | None = None) -> Iterator[Block]:
        """The indented blocks, or at least those around these lines. Inner ones come before outer ones."""
        for first, unit in self.units if lines is None else self._units_on(lines):
            for line, last_line, keyword, declaration in unit.blocks:
                yield Block(first + line, first + last_line, keyword, declaration)

    def function_at(self, line: int) -> Function | None:
        """The function that holds a line. An indented blank or broken line just after its end counts."""
        text = self.source.lines[line]
        indent = len(text) - len(text.lstrip())
        for block in self.blocks(range(line, line + 1)):
            if isinstance(block.declaration, Function) and block.line <= line:
                between = self.source.lines[block.last_line + 1 : line]
                is_indented = indent > self.line(block.line).indent
                if line <= block.last_line or (is_indented and not any(map(str.strip, between))):
                    return block.declaration
        return None

    def visible(self, line: int) -> dict[str, Declaration]:
        """The variables, functions and structs in reach of a line: locals first, the library last."""
        function = self.function_at(line)
        scopes: dict[str | None, dict[str, Declaration]] = {function.name if function else MAIN: {}, None: {}}
        for first, unit in self.units:
            if first > line:
                break
            for at, declaration, ends in unit.bindings:
                scope = scopes.get(declaration.owner if isinstance(declaration, Variable) else None)
                if scope is not None and first + at <= line:
                    scope.pop(declaration.name, None)
                    if not ends:
                        scope[declaration.name] = declaration
        found: dict[str, Declaration] = {}
        for scope in scopes.values():
            found.update((name, scope[name]) for name in reversed(scope) if name not in found)
        return found | {name: d for name, d in library_names(self._dialect).items() if name not in found}

    def _units_on(self, lines: range) -> list[UnitAt]:
        first = max(bisect_right(self.units, lines.start, key=itemgetter(0)) - 1, 0)
        return self.units[first : bisect_right(self.units, lines.stop - 1, key=itemgetter(0))]

    def _narrowed(self, mention: Mention) -> Mention:
        if not isinstance(mention.declaration, Label):
            return mention
        name, _ = self.labels.split(mention.declaration.name)
        mention = mention._replace(end=mention.start + len(name), declaration=Label(name))
        if function := self.labels.entered_by(name):
            return mention._replace(start=mention.start + len(ENTRY_PREFIX), declaration=function)
        return mention
