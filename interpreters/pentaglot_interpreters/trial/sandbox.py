"""A run that reaches nothing outside, and whose time and memory are bounded.

The IR's own operations take a bounded time and add at most an item to a list. Only a call of a language's
runtime can do more, so each of those is metered.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter, process_time
from typing import Any, NamedTuple, NoReturn

from pentaglot_analyzers.base.cancellation import cancellable, yield_point
from pentaglot_interpreters.devices import Devices, RunWarning
from pentaglot_interpreters.executor import UNLIMITED, Executor, ExitReason
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.trial.rewriting import Rewritten, mapped

SEED = 1
STEPS = 1_000_000
SECONDS = 2.0
VALUE_BYTES = 2**20
MEMORY_BYTES = 16 * 2**20
MEMORY_WORDS = 2**22
_OUTPUT_BYTES = 200  # of each statement
_SLICE_STEPS = 1_000
_SLICE_SECONDS = 0.002


class TrialEnded(Exception):
    """The program wants what a trial does not give. The message says what."""


class Warned(NamedTuple):
    """A run-time warning, and the step count before the statement that gave it."""

    warning: RunWarning
    step: int


class SealedDevices(Devices):
    """Devices that reach nothing. `contacts` counts the program's sleeps, reads and random numbers."""

    def __init__(self, given: bytes | None) -> None:
        super().__init__(_Host(self), seed=SEED)
        self.given = given
        self.has_read = self.has_drawn_lots = self._has_own_seed = False
        self.contacts = self.writes = 0
        # The statement that is calling the runtime, and the step count before it.
        self.position = self.step = 0
        self.output: dict[int, bytes] = {}
        self.warnings: dict[int, Warned] = {}

    def clock(self) -> float:
        self.contacts += 1
        return 0.0

    def observe(self, look: Callable[[], object]) -> NoReturn:
        raise TrialEnded("it uses a file")

    def seed(self, seed: int) -> None:
        self._has_own_seed = True
        super().seed(seed)

    def random_bits(self, count: int) -> int:
        self.contacts += 1
        self.has_drawn_lots |= not self._has_own_seed
        return super().random_bits(count)

    def read_line(self) -> str | None:
        self.contacts += 1
        return super().read_line()

    def read_word(self) -> str:
        self.contacts += 1
        return super().read_word()

    def read_key(self) -> int:
        self.contacts += 1
        return super().read_key()


# The IR names the methods of Devices itself.
_OVERRIDES = {
    method: getattr(SealedDevices, name) for name, method in vars(Devices).items() if callable(method)
}


class _Host:
    """The host of sealed devices. It keeps the latest output of each statement, and its first warning."""

    def __init__(self, devices: SealedDevices) -> None:
        self._devices = devices

    def write(self, data: bytes) -> None:
        self._devices.writes += 1
        self._devices.output[self._devices.position] = data[:_OUTPUT_BYTES]

    def read(self, single_key: bool) -> bytes:
        devices = self._devices
        if devices.given is None:
            raise TrialEnded("it waits for input")
        data = b"" if devices.has_read else devices.given
        devices.has_read = True
        return data

    def wait(self, seconds: float) -> None:
        self._devices.contacts += 1

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        if warning.position not in self._devices.warnings:
            self._devices.warnings[warning.position] = Warned(warning, self._devices.step)


class Sandbox:
    """One run of a program. Given the same input, each is the same run."""

    def __init__(self, program: Program, given: bytes | None) -> None:
        self.program = self.metered(program)
        self.devices = SealedDevices(given)
        self.executor = Executor(self.program, self.devices, native_after=UNLIMITED)
        self._deadline = process_time() + SECONDS
        self._next_pause = 0.0
        self._allocated = 0

    @property
    def machine(self) -> Machine:
        return self.executor.machine

    def metered(self, program: Program) -> Program:
        return Rewritten(program, self._metered)

    @property
    def variables(self) -> list[Any]:
        """The slots, apart from a word memory."""
        return [slot for at, slot in enumerate(self.machine.slots) if at != self.program.memory_slot]

    def run(self, limit: int) -> bool:
        """Runs to the end, to a step count or, giving True, to a trap. Raises Fault or TrialEnded."""
        while self.machine.steps < limit and not self.executor.is_finished:
            if self.executor.run(limit, _SLICE_STEPS) is ExitReason.TRAPPED:
                return True
            self._pause()
            if self._allocated > MEMORY_BYTES // 2:
                self._allocated = 0
                _size(self.variables, MEMORY_BYTES)
        return False

    def close(self) -> None:
        """Frees the memory and the code now. They refer to the sandbox, so would wait for a collection."""
        self.machine.slots.clear()
        del self.executor

    def _pause(self) -> None:
        before = process_time()
        if before > self._deadline:
            raise TrialEnded("it takes too long")
        yield_point()
        self._deadline += process_time() - before
        self._next_pause = perf_counter() + _SLICE_SECONDS

    def _metered(self, position: int, statement: ir.Statement) -> ir.Statement:
        rewritten: ir.Statement = mapped(statement, partial(self._metered_node, position))
        return rewritten

    def _metered_node(self, position: int, node: Any) -> Any:
        if isinstance(node, ir.Warn):
            warning = [ir.Const(position), ir.Const(node.rule), node.message, ir.Const(False)]
            return ir.Do(self._metered_node(position, ir.Call(Devices.warn, [ir.DevicesRef(), *warning])))
        if isinstance(node, ir.Call):
            if any(isinstance(argument, ir.DevicesRef) for argument in node.arguments):
                located = partial(self._call_at, position, _OVERRIDES.get(node.function, node.function))
                return ir.Call(located, [*node.arguments, ir.StepCount()])
            return ir.Call(partial(self._call, node.function), node.arguments)
        return node

    def _call_at(self, position: int, function: Callable[..., Any], *arguments: Any) -> Any:
        self.devices.position, self.devices.step = position, arguments[-1]
        return self._call(function, *arguments[:-1])

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        result = function(*arguments)
        if type(result) in (str, list):
            self._allocated += _size(result, VALUE_BYTES)
            if self._allocated > 2 * MEMORY_BYTES:
                raise TrialEnded(_TOO_LARGE)
        if perf_counter() > self._next_pause:
            self._pause()
        return result


_TOO_LARGE = "it needs too much memory"


def _size(value: str | list[Any], most: int) -> int:
    """The bytes of a value's strings and lists. Ends the trial if they are more than `most`."""
    total = 0
    pending = [value]
    while pending and total <= most:
        part = pending.pop()
        total += sys.getsizeof(part)
        if type(part) is list and total <= most:
            pending += [item for item in cancellable(part, 16_384) if type(item) in (str, list)]
    if total > most:
        raise TrialEnded(_TOO_LARGE)
    return total
