"""The lowering of a program to the IR: first its functions, then the main program, whose end ends the run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.ambiguity import ambiguities
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, Function, Variable
from pentaglot_analyzers.languages.b4.semantics.labels import ENTRY_PREFIX
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import is_linked, library_names
from pentaglot_analyzers.languages.b4.semantics.unit import Body
from pentaglot_analyzers.languages.b4.spec.types import NONE
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Const, Jump, Statement, Warn
from pentaglot_interpreters.languages.b4.actions import Actions
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.frames import Frames, Routine
from pentaglot_interpreters.languages.b4.image import Image
from pentaglot_interpreters.languages.b4.library.keyboard import SELF_TEST_PASSED
from pentaglot_interpreters.languages.b4.slots import MEMORY
from pentaglot_interpreters.languages.b4.values import Values
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics

_STEP_KINDS: dict[type, StepKind] = {typed.BlockEnd: StepKind.SYNTHETIC, typed.RepeatEnd: StepKind.PART}


def lower(model: Model, optimise: bool) -> B4Program:
    """Nothing is inferred about the values of variables, so one form serves runs and the debugger."""
    return B4Program(model)


def _compile_errors(model: Model) -> list[Diagnostic]:
    dialect, caches = model.dialect, model.context.caches
    return Analysis(LANGUAGES["b4"], model.source, dialect=dialect, caches=caches).compile_errors


class B4Program(Program):
    """A lowered program.

    Frame word 0 is a key of `resumes`, and frame word 1 plus `stack_origin` is the caller's frame.
    """

    memory_slot = MEMORY.number
    word_bits = 16
    integer_range = (0, 0xFFFF)
    has_panel = True

    def __init__(self, model: Model) -> None:
        self.model = model
        lowering = _Lowering(model)
        self._out = out = lowering.out
        self._image = lowering.image
        self.first_statement = out.positions[lowering.frames.start]
        self.size = len(out.statements)
        self.resumes = lowering.frames.resumes()
        self.stack_origin = lowering.frames.origin
        self.implied, self.repeat_ends = lowering.implied, lowering.repeat_ends
        self.entries = {name: out.positions[anchor] for name, anchor in lowering.entries.items()}

    def taken_entries(self) -> list[int]:
        """The labels and functions whose word is used, so that a return may switch to them."""
        names = (
            name if name in self.entries else name.removeprefix(ENTRY_PREFIX) for name in self._image.taken
        )
        return [self.entries[name] for name in names if name in self.entries]

    def start(self) -> Machine:
        return Machine(
            [self._image.memory.copy(), [SELF_TEST_PASSED], self.model.addresses.stack], self.first_statement
        )

    def statement(self, index: int) -> Statement:
        return Statement(list(map(self._out.resolved, self._out.statements[index].ops)))

    def intrinsics(self) -> Intrinsics:
        from pentaglot_interpreters.languages.b4.library.intrinsics import INTRINSICS

        return INTRINSICS

    def span(self, index: int) -> Span:
        return self._out.statements[index].span

    def step_kind(self, index: int) -> StepKind:
        return self._out.statements[index].step_kind

    def owner(self, index: int) -> str:
        """The name of the function that holds a statement."""
        return self._out.statements[index].owner if index < self.size else MAIN

    def variables(self, owner: str) -> list[Variable]:
        if owner == MAIN:
            bodies = [unit.main for _, unit in self.model.units]
        else:
            bodies = [self.model.functions[owner][1]] if owner in self.model.functions else []
        return [variable for body in bodies for variable in body.variables if variable.name]

    @lazy
    def globals(self) -> list[Variable]:
        """The program's own, and then its constants."""
        units = [unit for _, unit in self.model.units]
        constants = [constant for unit in units for constant, _ in unit.constants]
        return [variable for unit in units for variable in unit.globals] + constants


class _Lowering:
    """The pass that emits a whole program."""

    def __init__(self, model: Model) -> None:
        self.out = out = Emitter()
        self.frames = frames = Frames(model, out)
        self._model = model
        self._main_size = model.addresses.main_end - model.addresses.stack
        self._bodies = {name: out.new_anchor() for name in model.functions}
        self._labels: dict[str, int] = {}
        self.implied: dict[int, str] = {}
        self.repeat_ends: set[int] = set()
        warnings = ambiguities(model, _compile_errors)
        self._ambiguous = {found.span.line: found for found in warnings if found.severity is Severity.WARNING}
        routines = self._plan_routines()
        self.image = Image(model, self._code_labels())
        self.entries = self._labels | self._bodies
        values = Values(model, out, frames, self.image)
        self._actions = Actions(model.dialect, out, frames, self.image, values)
        for first, body, function in routines:
            self._routine(first, body, function)
        frames.enter(MAIN, self._main_size)
        out.bind(frames.start)
        for first, unit in model.units:
            self._steps(first, unit.main.steps, MAIN)
        out.bind(self._actions.end)

    def _size(self, owner: str) -> int:
        return self._model.functions[owner][1].size if owner in self._model.functions else self._main_size

    def _plan_routines(self) -> list[tuple[int, Body, Function]]:
        """A `sig` has entries of its own, because its defaults need not be those of the `def`."""
        planned = []
        for first, unit in self._model.units:
            for body in unit.functions:
                function = body.function
                assert function is not None
                is_defined = function.name in self._bodies
                has_code = is_defined or is_linked(function, self._model.dialect)
                if function in self.frames.routines or not has_code:
                    continue
                entries = [self.out.new_anchor() for _ in body.defaults]
                entries.append(self._bodies[function.name] if is_defined else self.out.new_anchor())
                size = max(body.size, self._size(function.name) if is_defined else 0)
                self.frames.routines[function] = Routine(entries, size)
                planned.append((first, body, function))
        return planned

    def _code_labels(self) -> dict[str, int]:
        resume_word = self.frames.resume_word
        words = {
            ENTRY_PREFIX + name: resume_word(anchor, self._size(name))
            for name, anchor in self._bodies.items()
        }
        for _, unit in self._model.units:
            for name, use in unit.label_definitions.items():
                self._labels[name] = self.out.new_anchor()
                words[name] = resume_word(self._labels[name], self._size(use.owner or MAIN))
        return words

    def _routine(self, first: int, body: Body, function: Function) -> None:
        out, (entries, size) = self.out, self.frames.routines[function]
        assert body.header is not None
        header = relocate_span(body.header, self._model.source, first)
        is_definition = function.keyword == "def"
        self.frames.enter(function.name, size)
        for anchor, default in zip(entries, body.defaults, strict=False):
            if default is not None:
                out.bind(anchor)
                self._steps(first, [default], function.name, StepKind.PART)
        if function.name in self._bodies and not is_definition:
            if any(body.defaults):
                out.begin(header, StepKind.SYNTHETIC, function.name)
                out.add(Jump(entries[-1]))
            return
        out.bind(entries[-1])
        self._steps(first, body.steps, function.name)
        if not is_definition:
            action = self._library_call(body, function)
            call = typed.Step(body.header.line, header.column, header.end_column, action)
            self._steps(first, [call], function.name, StepKind.PART)
        if not body.steps or not isinstance(body.steps[-1].action, typed.Return):
            has_statement = out.statements and out.statements[-1].owner == function.name
            self.implied[len(out.statements)] = "(return)"
            out.begin(out.statements[-1].span if has_statement else header, StepKind.PART, function.name)
            self.frames.leave()

    def _library_call(self, body: Body, signature: Function) -> typed.Action:
        """All that a `sig` of a library function does."""
        function = library_names(self._model.dialect)[signature.name]
        assert isinstance(function, Function)
        loads = [typed.Load(variable.type, variable) for variable in body.variables]
        arguments = [
            typed.Concat(p.type, (load,)) for p, load in zip(function.parameters, loads, strict=False)
        ]
        call = typed.Invoke(function.result, function, tuple(arguments))
        return typed.Evaluate(call) if function.result == NONE else typed.Write(loads[-1], call)

    def _steps(
        self, first: int, steps: Iterable[typed.Step], owner: str, step_kind: StepKind = StepKind.STATEMENT
    ) -> None:
        numbered: dict[int, int] = defaultdict(self.out.new_anchor)

        def anchor(target: typed.Target) -> int:
            if isinstance(target, int):
                return numbered[target]
            return self._labels[self._model.labels.split(target)[0]]

        for line, start, end, action in steps:
            yield_point()
            if (
                isinstance(action, typed.Goto)
                and isinstance(action.target, str)
                and (problem := self._model.labels.needs_machine_code(action.target, owner))
            ):
                action = typed.Unsupported(problem, action.unless)
            if isinstance(action, typed.Mark):
                self.out.bind(anchor(action.target))
            else:
                span = self._model.source.span(first + line, start, end)
                if isinstance(action, typed.RepeatEnd):
                    self.repeat_ends.add(len(self.out.statements))
                    self.implied[len(self.out.statements)] = "(repeat)"
                elif isinstance(action, typed.BlockEnd):
                    self.implied[len(self.out.statements)] = "(end of block)"
                self.out.begin(span, _STEP_KINDS.get(type(action), step_kind), owner)
                found = self._ambiguous.get(first + line)
                if found and start <= found.span.column < end and type(action) not in _STEP_KINDS:
                    self.out.add(Warn(found.rule, Const(found.message), once=True))
                self._actions.lower(action, anchor)
