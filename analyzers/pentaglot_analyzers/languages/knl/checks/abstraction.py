"""A KNL program as the abstract interpreter takes it, found by running each event on a stack of terms.

A name is one variable, whichever declaration binds it. Values that outlive their event are kept in a few
hidden variables that count from the top of the stack, so its height need not be known.
"""

from __future__ import annotations

from itertools import accumulate

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule, Severity
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.graph import components
from pentaglot_analyzers.languages.knl.checks.memory import (
    ANY_CELL,
    ANYWHERE,
    LABEL,
    Memory,
    Value,
    ValueOf,
    between,
    is_site,
)
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.state import State
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import computed, number_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, STRING
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE, DECLARE_SIZED, LIST, Step
from pentaglot_analyzers.text.source import Span

_MOST_EVENTS = 20_000
_MOST_PASSES = 10
_MOST_TARGETS = 16
_LARGEST_TERM = 40
_STACK = "\0stack"
_HEIGHT = "\0height"  # The number of values above the frame's last variable.
_TOP = [f"{_STACK} {depth}" for depth in range(4)]
_OPPOSITES = {"<": ">=", ">": "<=", "==": "!=", ">=": "<", "<=": ">", "!=": "=="}
_TRUTHS = {*_OPPOSITES, "&&", "||"}
_SMALL = 1 << 20
_TEXTS = {"string", "array char"}


def abstract_steps(model: Model) -> list[ap.Step]:
    if not 0 < len(model.events) <= _MOST_EVENTS or not _can_be_followed(model):
        return []
    translation = _Translation(model)
    for _ in range(_MOST_PASSES):
        known = translation.facts
        actions = [translation.actions(index) for index in cancellable(range(len(model.events)))]
        if known == translation.facts and not translation.memory.settle():
            return [] if translation.calculates_jumps else translation.steps(actions)
    return []


def _can_be_followed(model: Model) -> bool:
    """Whether each jump is to an event, and each name is either a variable or a label."""
    names, jumps = model.names, model.jumps
    is_numbered = any(not model.events[goto].name for goto in jumps.gotos)
    if (jumps.has_unknown_targets and is_numbered) or jumps.bad_positions or names.undeclared:
        return False
    return not any(name in names.variables or name in names.scanned for name in names.labels)


class _Translation:
    """The actions of each event. They are right once a pass over all of them finds no new facts."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.memory = Memory(model)
        names, flow = model.names, model.flow
        labels = sorted(label for events in names.labels.values() for label in events)
        self._label_cells = {model.events[label].name: at for at, label in enumerate(labels, FIRST_ADDRESS)}
        self._top = _TOP if any(event.needs for event in model.events) else []
        states = zip(model.events, flow.before, strict=True)
        self._may_underflow = any(state and event.takes > state.operands.low for event, state in states)
        successors = flow.graph.successors
        self._repeated = {
            block
            for loop in components(range(len(successors)), successors.__getitem__)
            for block in loop
            if len(loop) > 1 or block in successors[block]
        }
        in_frames = [
            (name, state)
            for name, declarations in names.variables.items()
            for state in map(flow.before.__getitem__, declarations)
            if state and not state.is_outermost
        ]
        self._locals = {name for name, _ in in_frames}
        self._hiding = sorted({name for name, state in in_frames if flow.visible(state, name)})
        self._conditions: dict[int, ap.Term] = {}
        self._actions: list[ap.Action] = []
        self._stack: list[Value] = []
        self._index = self._taken = 0
        self._large: set[str] = set()
        self._numbered: set[str] = set()

    @property
    def facts(self) -> int:
        return sum(map(len, self.memory.held.values())) + len(self._large)

    @property
    def calculates_jumps(self) -> bool:
        """Whether a jump may be to a position that was worked out from a label's, or written as a number."""
        model = self._model
        names = {model.events[goto].name for goto in model.table.indexes("goto")} & {*model.names.variables}
        is_numbered = not names.isdisjoint(self._numbered - model.names.value_taken)
        return is_numbered or any(ANYWHERE in self.memory.origins(name) for name in names)

    def steps(self, actions: list[list[ap.Action]]) -> list[ap.Step]:
        """A step for each basic block, after one that lays out the literals."""
        model, count = self._model, len(actions)
        targets = [self._targets(index) for index in range(count)]
        starts = {0, count}.union(*targets, (index + 1 for index in range(count) if targets[index]))
        numbers = list(accumulate(int(index in starts) for index in range(count + 1)))
        steps = [ap.Step(model.span(0), [*self.memory.start, *(ap.Set(n, 0) for n in (_HEIGHT, *self._top))])]
        block: list[ap.Action] = []
        for index in cancellable(range(count)):
            block += actions[index]
            if index + 1 in starts:
                jump = self._jump(index, [numbers[target] for target in targets[index]])
                steps.append(ap.Step(model.span(index), block, jump))
                block = []
        return steps

    def _targets(self, index: int) -> list[int]:
        model, event = self._model, self._model.events[index]
        if index in model.jumps.gotos:
            return [model.jumps.gotos[index]]
        if event.op == "goto":
            return [model.names.labels[label][-1] + 1 for label in sorted(model.jumps.targets(event.name))]
        if event.op == "if":
            return [index + 1, model.blocks.ends[index] + 1]
        return [model.blocks.skips[index]] if index in model.blocks.skips else []

    def _jump(self, index: int, targets: list[int]) -> ap.Goto | ap.Branch | ap.Switch | None:
        event, jumps = self._model.events[index], self._model.jumps
        if event.op == "if":
            return ap.Branch(self._conditions.get(index, ANY_CELL), *targets)
        if event.op == "goto" and index not in jumps.gotos:
            positions = map(self._position, sorted(jumps.targets(event.name)))
            return ap.Switch(event.name, dict(zip(positions, targets, strict=True)))
        return ap.Goto(targets[0]) if targets else None

    def actions(self, index: int) -> list[ap.Action]:
        model, state = self._model, self._model.flow.before[index]
        self._index, self._taken, self._actions, self._stack = index, 0, [], []
        if state is None:
            return []
        if self._may_underflow:
            self._count(state)
        steps, at = model.steps(index), 0
        while at < len(steps):
            step = steps[at]
            if step.uses_name:
                self._look_up(step, state)
            following = steps[at + 1] if step.op == NAME and at + 1 < len(steps) else step
            if following is not step and following.op in ("@", "["):
                self._stack.append(self._value(step))
            elif following is not step and following.op == "$" and step.name not in self._label_cells:
                self._assign(step.name, self._pop())
            else:
                following = step
                self._step(step, state)
            at += 1 if following is step else 2
        self._leave_on_stack()
        return self._actions

    def _count(self, state: State) -> None:
        """Follows the stack's height by call and by turn, where the quick checks have only a range."""
        model, index, event = self._model, self._index, self._model.events[self._index]
        if event.takes > state.operands.low:
            span = model.span(index)
            message = f"This takes {counted(event.takes, 'value')} from the stack, which has fewer here."
            found = rules.STACK_UNDERFLOW.at(span, f"{message} Push them first.", Severity.WARNING)
            self._actions.append(ap.Check(ap.Binary(">=", _HEIGHT, event.takes), span, lambda _: found))
        if event.op in (DECLARE, "then"):
            self._actions.append(ap.Set(_HEIGHT, 0))
        elif event.op == "end" and index not in model.blocks.frameless:
            self._actions.append(ap.Set(_HEIGHT, ap.Unknown(*state.closed().operands)))
        elif event.net:
            self._actions.append(ap.Set(_HEIGHT, ap.Binary("+", _HEIGHT, event.net)))

    def _step(self, step: Step, state: State) -> None:
        memory, stack, op = self.memory, self._stack, step.op
        if op in (STRING, LIST):
            stack.append(memory.literal(self._model.rows[self._index], step))
        elif op == NUMBER:
            stack.append(_number(number_of(step.first.text)))
        elif op == NAME:
            stack.append(self._address(step.name))
        elif op == ":":
            stack += [self._kept(self._pop())] * 2
        elif op in ("@", "[", "]"):
            address = self._calculated("+", self._pop(), self._pop()) if op == "]" else self._pop()
            self._actions.append(memory.valid(address.term, self._span(step)))
            stack.append(memory.load(address))
        elif op == "$":
            address, value = self._pop(), self._pop()
            self._change(*memory.store(address, value, self._span(step)))
        elif op in ("!", "~"):
            stack.append(self._calculated(*(("=", Value(0)) if op == "!" else ("-", Value(-1))), self._pop()))
        elif len(op) == 1:
            top, lower = self._pop(), self._pop()
            if op in "/%":
                self._actions.append(_divisor(lower.term, self._span(step)))
            stack.append(self._calculated(op, top, lower))
        else:
            self._keyword(step, state)

    def _keyword(self, step: Step, state: State) -> None:
        memory, span = self.memory, self._span(step)
        if step.op == "if":
            condition = self._pop()
            is_disturbed = self._taken or self._stack
            self._conditions[self._index] = (self._kept(condition) if is_disturbed else condition).term
        elif step.op in (DECLARE, DECLARE_SIZED):
            value = self._allocate(self._pop().term, span) if step.op == DECLARE_SIZED else Value(0)
            if LABEL in memory.held[step.name]:
                # A plain 0 would count as a place to return to, and the code would be copied for it.
                value = value._replace(term=ap.Wrap(value.term, 64))
            memory.held[step.name] |= value.origins
            self._change(ap.Set(step.name, value.term))
            self._stack.append(Value(ANY_CELL))
        elif step.op == "end" and self._index not in self._model.blocks.frameless and state.cells.high:
            # The names that the frame hid come back, with the values that they had.
            self._change(*(ap.Set(name, ANY_CELL) for name in (*self._hiding, *self._top)))
        elif step.op == "alloc":
            self._stack.append(self._allocate(ap.Binary("*", self._value(step).term, BLOCK_CELLS), span))
        elif step.op == "free":
            is_allocated = between(memory.size // 2, self._value(step).term, memory.size - 1)
            self._require(is_allocated, step, "is not an address that was allocated, so it cannot be freed")
            self._change(memory.fragment())
        elif step.op == "scan":
            self._change(ap.Wait(reads=True), *memory.scan(step.name))
        elif step.op in ("sleep", "open"):
            self._actions.append(ap.Wait())
            self._stack += [Value(ap.Unknown(0))] * (step.op == "open")
        elif step.op == "print" and step.name and self._model.names.kinds(step.name) <= _TEXTS:
            if step.name in self._model.names.variables and step.name not in self._model.names.scanned:
                is_valid = between(FIRST_ADDRESS, step.name, memory.size - 1)
                is_text = ap.Binary("||", ap.Binary("==", step.name, 0), is_valid)
                self._require(is_text, step, "is not the address of a text")
        elif step.op == "goto" and self._index not in self._model.jumps.gotos:
            problem = "is not a label's value. Jump to a label, or store one's value first"
            self._require(self._holds_label(step.name), step, problem, rules.UNDEFINED_LABEL.as_warning())

    def _holds_label(self, name: str) -> ap.Term:
        if LABEL not in self.memory.origins(name):
            return 0
        positions = sorted(map(self._position, self._model.jumps.targets(name)))
        if len(positions) > _MOST_TARGETS:
            return between(positions[0], name, positions[-1])
        condition: ap.Term = 0
        for position in positions:
            condition = ap.Binary("||", ap.Binary("==", name, position), condition)
        return condition

    def _require(
        self, condition: ap.Term, step: Step, problem: str, rule: Rule = rules.INDEX_OUT_OF_RANGE
    ) -> None:
        """A check of a keyword's operand."""
        span, term = self._model.span(self._index, step.operand), self._value(step).term

        def report(value_of: ValueOf) -> Diagnostic:
            value = value_of(term) if step.name else None
            held = "" if value is None else f" holds {value} here, which"
            return rule.at(span, f"{quote(span.text)}{held} {problem}.")

        self._actions.append(ap.Check(condition, span, report))

    def _look_up(self, step: Step, state: State) -> None:
        name, model = step.name, self._model
        if name in self._label_cells or name in self._locals or model.flow.is_declared(state, name):
            return
        if not model.flow.visible(state, name):
            return  # A quick check has said so, and the code after it is worth checking too.
        span = model.span(self._index, step.operand)
        message = f"{quote(name)} does not exist here: its declaration has not run. Move that earlier."
        self._actions.append(
            ap.Check(ap.Defined(name), span, lambda _: rules.UNDEFINED_NAME.at(span, message))
        )

    def _allocate(self, cells: ap.Term, span: Span) -> Value:
        most = self.memory.size // 2

        def report(value_of: ValueOf) -> Diagnostic:
            count = value_of(cells)
            asked = "the size is outside that" if count is None else f"this asks for {count:,}"
            rule = rules.LIMIT_EXCEEDED if count and count > 0 else rules.INDEX_OUT_OF_RANGE
            return rule.at(span, f"An allocation may have 0 to {most:,} cells, but {asked}. Check the size.")

        is_once = self._model.flow.graph.block_of(self._index) not in self._repeated
        actions, address = self.memory.allocate(f"{self._index}:{span.line}:{span.column}", cells, is_once)
        self._change(ap.Check(between(0, cells, most), span, report), *actions)
        return address

    def _address(self, name: str) -> Value:
        if name in self._label_cells:
            return Value(self._label_cells[name], frozenset({ANYWHERE}))
        first, *others = self._model.names.variables[name]
        address = None if others else self._model.flow.address(first)
        return Value(address or ap.Unknown(FIRST_ADDRESS, self.memory.size // 2), frozenset({name}))

    def _value(self, step: Step) -> Value:
        """What a name holds, or a number."""
        if step.name in self._label_cells:
            return Value(self._position(step.name), frozenset({LABEL}))
        if step.name:
            is_small = step.name not in self._large and step.name not in self._model.names.escaping
            return Value(step.name, self.memory.origins(step.name), is_small)
        assert step.operand is not None
        return _number(number_of(step.operand.text))

    def _position(self, label: str) -> int:
        return self._model.table.label_position(self._model.names.labels[label][-1])

    def _assign(self, name: str, value: Value) -> None:
        kinds, term = self._model.names.kinds(name), value.term
        if "char" in kinds:
            term = ap.Wrap(term, 8, signed=False) if len(kinds) == 1 else ANY_CELL
        if not value.is_small:
            self._large.add(name)
        if isinstance(term, int) and term and not value.origins:
            self._numbered.add(name)
        self.memory.held[name] |= value.origins
        self._change(ap.Set(name, term))

    def _calculated(self, op: str, top: Value, lower: Value) -> Value:
        origins = frozenset(o if is_site(o) else ANYWHERE for o in top.origins | lower.origins)
        value = Value(_term(op, top.term, lower.term), frozenset() if op in "<>=" else origins)
        has_constant = isinstance(top.term, int) or isinstance(lower.term, int)
        if op in "+-" and top.is_small and lower.is_small and has_constant:
            # No run is long enough for a counter to wrap round, so one that counts the wrong way never ends.
            unwrapped = value.term.value if isinstance(value.term, ap.Wrap) else value.term
            value = Value(unwrapped, origins, is_small=True)
        return self._kept(value) if sum(1 for _ in ap.subterms(value.term)) > _LARGEST_TERM else value

    def _pop(self) -> Value:
        if self._stack:
            return self._stack.pop()
        self._taken += 1
        term = self._top[self._taken - 1] if self._taken <= len(self._top) else ANY_CELL
        return Value(term, self.memory.origins(_STACK))

    def _kept(self, value: Value) -> Value:
        """The value as it is now, whatever is stored later."""
        if isinstance(value.term, int) or value.term is ANY_CELL:
            return value
        name = f"\0kept {len(self._actions)}"
        self._actions.append(ap.Set(name, value.term))
        return value._replace(term=name)

    def _change(self, *actions: ap.Action) -> None:
        self._stack[:] = [v if str(v.term).startswith("\0kept") else self._kept(v) for v in self._stack]
        self._actions += actions

    def _leave_on_stack(self) -> None:
        if self._top and (self._stack or self._taken):
            self.memory.held[_STACK].update(*(value.origins for value in self._stack))
            self._change()
            below = self._top[self._taken :]
            terms = [*(value.term for value in reversed(self._stack)), *below, *[ANY_CELL] * len(self._top)]
            moves = [ap.Set(name, term) for name, term in zip(self._top, terms, strict=False) if name != term]
            self._actions += moves[::-1] if len(self._stack) > self._taken else moves

    def _span(self, step: Step) -> Span:
        return self._model.span(self._index, step.first)


def _number(number: int) -> Value:
    return Value(number, is_small=abs(number) <= _SMALL)


def _term(op: str, left: ap.Term, right: ap.Term) -> ap.Term:
    """Conditions are kept as comparisons, `&&` and `||`, since the interpreter learns from those."""
    if isinstance(left, int) and isinstance(right, int):
        return computed(op, left, right) or 0
    if op == "=" and left == 0 and isinstance(right, ap.Binary) and right.operator in _OPPOSITES:
        return right._replace(operator=_OPPOSITES[right.operator])
    if op in "<>=":
        return ap.Binary("==" if op == "=" else op, left, right)
    if op in "&|" and all(isinstance(side, ap.Binary) and side.operator in _TRUTHS for side in (left, right)):
        return ap.Binary(op * 2, left, right)
    return ap.Wrap(ap.Binary(op, left, right), 64)


def _divisor(term: ap.Term, span: Span) -> ap.Check:
    name = term.partition("\0")[0] if isinstance(term, str) else ""
    message = f"This divides by zero, which stops the program: {quote(name) if name else 'the divisor'} is 0."
    message += " The divisor is the lower value."
    return ap.Check(term, span, lambda _: rules.DIVISION_BY_ZERO.at(span, message))
