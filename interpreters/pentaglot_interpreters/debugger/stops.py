"""Stop events, and the run commands that end in one."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from enum import Enum, auto
from typing import Literal, NamedTuple, TypeAlias

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_interpreters.debugger.breakpoints import Breakpoint


class Reason(Enum):
    """Why the program stopped."""

    START = auto()  # before the first statement
    STEP = auto()
    PAUSE = auto()
    JUMP = auto()
    BREAKPOINT = auto()
    WROTE = auto()  # just after a write to a watched place
    WILL_WRITE = auto()  # just before one, having come backward
    WARNING = auto()  # before the statement that gives it
    ERROR = auto()  # likewise
    FINISHED = auto()
    FAILED = auto()  # told to go on from an error


class StopEvent(NamedTuple):
    """A stop, with the breakpoints or the run-time problem that caused it."""

    reason: Reason
    breakpoints: Sequence[Breakpoint] = ()
    problem: Diagnostic | None = None


Granularity: TypeAlias = Literal["line", "statement", "instruction"]
"""How far a step goes. An instruction may be only a part of a statement."""

RunCommand: TypeAlias = Generator[None, None, StopEvent]
"""A continue or a step. It yields after each slice, so that its driver can do other things or drop it."""
