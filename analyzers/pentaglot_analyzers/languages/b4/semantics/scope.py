"""The symbol table of a chunk being checked, and the record of what the chunk does with its names."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    MAIN,
    Declaration,
    Entity,
    Function,
    Parameter,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.typed import INVALID, Action, Step, Value
from pentaglot_analyzers.languages.b4.semantics.unit import Binding, Body, Clash, Mention, Unit, Unresolved
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.spec.types import NONE, TYPES, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax.tree import Name
from pentaglot_analyzers.syntax.relocate import HasRange
from pentaglot_analyzers.text.source import Source, Span

TYPE_WORDS = frozenset((*TYPES, "array", "none"))
# The manual promises these. Until they exist, they are free to be names.
_PLANNED_TYPES = ("float", "double")
_RESERVED = (
    "if else for while repeat struct def sig const global true false sys sys.odd sys.ov return break "
    "continue include __root __global __return"
)


class Freed(NamedTuple):
    variable: Variable


@cache
def reserved_words(dialect: str) -> frozenset[str]:
    """Keywords and the names of the built-in types."""
    own = "var free" if dialect == CLASSIC else "let pass __main"
    return frozenset(f"{_RESERVED} {own}".split()) | TYPE_WORDS


@cache
def library_names(dialect: str) -> dict[str, Declaration]:
    library = LIBRARIES[dialect]
    names: dict[str, Declaration] = {}
    for name, function in library.functions.items():
        parameters = tuple(
            Parameter(p.name, TYPES[p.type], None if p.default is None else str(p.default).lower())
            for p in function.parameters
        )
        names[name] = Function(name, parameters, TYPES.get(function.result, NONE))
    for name, constant in library.constants.items():
        names[name] = Variable(
            name, TYPES[constant.type], Storage.CONSTANT, value=constant.value, in_library=True
        )
    for name, entry in library.globals.items():
        names[name] = Variable(name, TYPES[entry.type], Storage.GLOBAL, in_library=True)
    return names


def is_linked(signature: Function, dialect: str) -> bool:
    """Whether a `sig` stands for a function of the library."""
    native = library_names(dialect).get(signature.name)
    return isinstance(native, Function) and native.sizes == signature.sizes


class Scope:
    """The symbol table while one chunk is checked, and the builder of that chunk's unit.

    All that the chunks above have declared is in `shared`: globals by name, the rest under keys with a space.
    What is read from there is noted in the unit, and so is what is written.
    """

    def __init__(self, source: Source, dialect: str, shared: Mapping[str, object]) -> None:
        self.source = source
        self.dialect = dialect
        self.is_classic = dialect == CLASSIC
        self.unit = Unit()
        self.body = self.unit.main
        self.locals: dict[str, object] = {}
        self.line = 0
        self._shared = shared
        self._known: dict[str, object] = {}
        self._library = library_names(dialect)
        self._warned: set[tuple[int, str]] = set()

    def get(self, key: str) -> object:
        if key not in self._known:
            self.unit.inputs.append(key)
            self.unit.seen.append(self._known.setdefault(key, self._shared.get(key)))
        return self._known[key]

    def put(self, key: str, value: object) -> None:
        self._known[key] = self.unit.exports[key] = value

    def span(self, node: HasRange) -> Span:
        return Span(self.source, self.line, node.start, self.line, node.end)

    def text(self, node: HasRange) -> str:
        return self.source.lines[self.line][node.start : node.end]

    def error(self, rule: Rule, node: HasRange, message: str) -> Value:
        self.unit.errors.append(rule.at(self.span(node), message))
        return INVALID

    def warn(self, rule: Rule, node: HasRange, message: str) -> None:
        """A line gets each warning once."""
        if (self.line, rule.code) not in self._warned:
            self._warned.add((self.line, rule.code))
            self.unit.warnings.append(rule.at(self.span(node), message))

    def report(self, diagnostic: Diagnostic) -> None:
        self.unit.errors.append(diagnostic)

    def emit(self, node: HasRange, action: Action) -> None:
        self.body.steps.append(Step(self.line, node.start, node.end, action))

    def mention(self, name: HasRange, declaration: Declaration, role: Role) -> None:
        mention = Mention(self.line, name.start, name.end, declaration, role)
        self.unit.mentions.append(mention)
        if role is Role.DEFINITION:
            self.unit.definitions.setdefault(declaration.key, mention)
        elif role is Role.READ:
            self.unit.reads.add(declaration.key)

    def local(self, name: str) -> object:
        return self.get(f"local {name}") if self.body.owner == MAIN else self.locals.get(name)

    def find(self, name: str) -> Entity | None:
        found = self.local(name)
        if not isinstance(found, Variable):
            found = self.get(name) or self._library.get(name)
        return found if isinstance(found, Entity) else None

    def unresolved(self, name: Name, expected: str) -> None:
        self.unit.unresolved.append(Unresolved(self.span(name), self.body.owner, expected))

    def variable(self, name: Name, role: Role) -> Variable | None:
        found = self.find(name.text)
        if found is None:
            self.unresolved(name, "variable")
            return None
        self.mention(name, found, role if isinstance(found, Variable) else Role.READ)
        if isinstance(found, Function):
            message = f"{quote(name.text)} is a function. Call it with `(` and `)`."
            self.error(rules.INVALID_TYPE, name, message)
        elif isinstance(found, Type):
            message = f"{quote(name.text)} is a struct. Name a variable of that type."
            self.error(rules.INVALID_TYPE, name, message)
        return found if isinstance(found, Variable) and found.type != UNKNOWN else None

    def type(self, name: Name) -> Type:
        """The type of a variable, parameter, member, item or result."""
        if name.text in TYPES or name.text == UNKNOWN.name:
            return TYPES.get(name.text, UNKNOWN)
        if isinstance(found := self.get(name.text), Type):
            self.mention(name, found, Role.READ)
            return found if found.members else UNKNOWN
        if name.text == "array":
            message = "Only a variable can be an array. Make it `global`, or use its address."
            self.error(rules.ARRAY_AS_VALUE, name, message)
        elif name.text in ("none", *_PLANNED_TYPES):
            reason = "holds no value" if name.text == "none" else "is planned, but does not exist"
            message = f"The type `{name.text}` {reason}. Use `u16`, `s16`, `u32` or `s32`."
            self.error(rules.INVALID_TYPE, name, message)
        else:
            self.unresolved(name, "type")
        return UNKNOWN

    def is_usable(self, name: Name, may_have_dots: bool = False) -> bool:
        """Whether a declaration may have this name, whatever else is declared."""
        if name.text in reserved_words(self.dialect):
            what = "a type" if name.text in TYPE_WORDS else "a reserved word"
            self.error(rules.RESERVED_NAME, name, f"{quote(name.text)} is {what}. Choose another name.")
            return False
        if "." in name.text and not may_have_dots:
            self.error(rules.SYNTAX_ERROR, name, "Only a function's name may hold a dot. Use `_`.")
            return False
        return True

    def declare(self, name: Name, declaration: Entity) -> None:
        self.mention(name, declaration, Role.DEFINITION)
        self.bind(declaration)

    def bind(self, declaration: Entity) -> None:
        self._store(declaration, declaration)
        self.unit.bindings.append(Binding(self.line, declaration))

    def free(self, variable: Variable) -> None:
        self._store(variable, Freed(variable))
        self.unit.bindings.append(Binding(self.line, variable, ends=True))

    def _store(self, declaration: Entity, entry: object) -> None:
        if not isinstance(declaration, Variable) or declaration.owner is None:
            self.put(declaration.name, entry)
        elif declaration.owner == MAIN:
            self.put(f"local {declaration.name}", entry)
        else:
            self.locals[declaration.name] = entry

    def reserve(self, size: int) -> int:
        """Makes room in the frame, and gives its offset."""
        offset = self.body.size
        if self.body.owner == MAIN:
            # The main program's offsets are added up later, so that a new local leaves other units valid.
            offset = 0
        self.body.size += size
        return offset

    def new_variable(self, name: Name, kind: Type, storage: Storage, value: int | None = None) -> Variable:
        """Declares it even if the name is taken or reserved, so that its uses raise no further errors."""
        is_local = storage in (Storage.LOCAL, Storage.PARAMETER)
        local, outer = self.local(name.text), self.get(name.text)
        if self.is_usable(name):
            self._check_clash(name, is_local, local, outer)
        earlier = local if is_local else outer
        earlier = earlier.variable if isinstance(earlier, Freed) else earlier
        ordinal = earlier.ordinal + 1 if isinstance(earlier, Variable) else 0
        if is_local:
            variable = Variable(name.text, kind, storage, self.body.owner, self.reserve(kind.size), ordinal)
            self.body.variables.append(variable)
        else:
            variable = Variable(name.text, kind, storage, None, 0, ordinal, value)
        self.declare(name, variable)
        return variable

    def _check_clash(self, name: Name, is_local: bool, local: object, outer: object) -> None:
        if isinstance(local, Variable):
            self.unit.clashes.append(Clash(self.span(name), local))
        elif isinstance(outer, Type):
            message = f"{quote(name.text)} is a struct type. Choose another name."
            self.error(rules.RESERVED_NAME, name, message)
        elif isinstance(outer, Variable | Function):
            self.unit.clashes.append(Clash(self.span(name), outer, is_local and isinstance(outer, Variable)))

    def enter(self, body: Body, names: dict[str, object]) -> tuple[Body, dict[str, object]]:
        """Switches to another function's frame, and gives what switches back."""
        previous = self.body, self.locals
        self.body, self.locals = body, names
        return previous
