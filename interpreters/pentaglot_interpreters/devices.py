"""All that a program gets from, or does to, the world outside. It can be recorded and replayed."""

from __future__ import annotations

import os
import re
import time
from array import array
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule, Severity
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.machine import Fault

T = TypeVar("T")

# SplitMix64's increment, and each round's shift and factor.
GOLDEN_GAMMA = 0x9E3779B97F4A7C15
MIXES = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
_64_BITS = (1 << 64) - 1
_LINE_FEED = re.compile(rb"\n")
_BLANK = re.compile(rb"[ \t\r\n]")
_NOT_BLANK = re.compile(rb"[^ \t\r\n]")


class RunWarning(NamedTuple):
    """A run-time warning, and the statement that gave it."""

    position: int
    rule: Rule
    message: str

    def at(self, span: Span) -> Diagnostic:
        return self.rule.at(span, self.message, Severity.WARNING)


class Host(Protocol):
    """A terminal, a debug console or a test. Any method may raise to unwind the run."""

    def write(self, data: bytes) -> None: ...

    def read(self, single_key: bool) -> bytes:
        """Shows pending output, then waits for some input. Empty at its end."""

    def wait(self, seconds: float) -> None:
        """Shows pending output, then sleeps."""

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        """Show it only if it `is_new`: not a replay, nor a repeat of one that is given once."""


class Mark(NamedTuple):
    """How far a run has got with its devices."""

    input_read: int
    effects: int
    observations: int
    random_state: int


class Devices:
    """A program's input, output, clock and random numbers.

    With `recording`, a run can be taken back to a Mark: it then gets the same again and repeats no effect.
    Text is UTF-8. A byte that is not valid there travels as a lone surrogate, and comes out as it went in.
    """

    def __init__(
        self, host: Host, *, seed: int | None = None, recording: bool = False, working_directory: str = "."
    ) -> None:
        self.working_directory = working_directory
        self._host = host
        self._recording = recording
        self._input = bytearray()
        self._input_read = 0
        self._input_ended = False
        self._effects = 0
        self._effects_done = 0
        self._observed: list[Any] = []
        self._observed_from = array("Q")
        self._observations = 0
        self._observations_made = 0
        self._warned: set[tuple[int, str]] = set()
        self._random_state = int.from_bytes(os.urandom(8)) if seed is None else seed & _64_BITS
        self._started = time.monotonic()

    def mark(self) -> Mark:
        return Mark(self._input_read, self._effects, self._observations, self._random_state)

    def rewind(self, mark: Mark) -> None:
        self._input_read, self._effects, self._observations, self._random_state = mark

    def forget_future(self) -> None:
        """From here on all happens anew. Input that was given but not yet read stays."""
        self._effects_done = self._effects
        self._observations_made = self._observations
        kept = bisect_left(self._observed_from, self._observations)
        del self._observed[kept:], self._observed_from[kept:]

    def write(self, value: int | str, ending: str = "") -> None:
        self.write_bytes(f"{value}{ending}".encode("utf-8", "surrogateescape"))

    def write_bytes(self, data: bytes) -> None:
        """Each byte counts as an effect, so that a replay may write the same in other pieces."""
        if not self._recording:
            self._host.write(data)
        elif count := self._new_effects(len(data)):
            self._host.write(data[-count:])

    def sleep(self, seconds: float) -> None:
        if self._new_effects(1):
            self._host.wait(seconds)

    def warn(self, position: int, rule: Rule, message: str, once: bool) -> None:
        is_new = self._new_effects(1) > 0 and (position, rule.code) not in self._warned
        if once:
            self._warned.add((position, rule.code))
        self._host.warn(RunWarning(position, rule, message), is_new)

    def read_line(self) -> str | None:
        """The rest of the line without its ending, or None at the end of input."""
        length = self._distance_to(_LINE_FEED)
        line = self._take(length + 1)
        return line.removesuffix("\n").removesuffix("\r") if line else None

    def read_word(self) -> str:
        """The next word, after any blanks and line endings. Empty at the end of input."""
        self._take(self._distance_to(_NOT_BLANK))
        return self._take(self._distance_to(_BLANK))

    def read_key(self) -> int:
        """One byte, without waiting for Enter, or -1 at the end of input."""
        if self._input_read == len(self._input) and not self._fill(single_key=True):
            return -1
        self._input_read += 1
        return self._input[self._input_read - 1]

    def seed(self, seed: int) -> None:
        self._random_state = seed & _64_BITS

    def random_bits(self, count: int) -> int:
        """SplitMix64. Its whole state is one number, which keeps a Mark small."""
        mixed = self._random_state = self._random_state + GOLDEN_GAMMA & _64_BITS
        for shift, factor in MIXES:
            mixed = (mixed ^ mixed >> shift) * factor & _64_BITS
        return mixed >> 64 - count

    def clock(self) -> float:
        """Seconds since the start; in a recording, to the millisecond, so that polling it costs little."""
        return self.observe(lambda: round(time.monotonic() - self._started, 3 if self._recording else 6))

    def observe(self, look: Callable[[], T]) -> T:
        """What `look` finds outside, or on a replay what it found the first time."""
        if not self._recording:
            return look()
        if self._observations == self._observations_made:
            seen = look()
            if not self._observed or seen != self._observed[-1]:
                self._observed.append(seen)
                self._observed_from.append(self._observations)
            self._observations_made += 1
        self._observations += 1
        found: T = self._observed[bisect_left(self._observed_from, self._observations) - 1]
        return found

    def _new_effects(self, count: int) -> int:
        """How many of the next effects have not been had before."""
        self._effects += count
        new = max(self._effects - self._effects_done, 0)
        self._effects_done += new
        return new

    def _distance_to(self, pattern: re.Pattern[bytes]) -> int:
        """How many unread bytes come before the first match, or before the end of input."""
        searched = 0
        while (found := pattern.search(self._input, self._input_read + searched)) is None:
            searched = len(self._input) - self._input_read
            if searched > limits.STRING_LENGTH:
                message = f"The input has a line longer than the limit of {limits.STRING_LENGTH:,} bytes."
                raise Fault(rules.LIMIT_EXCEEDED, message)
            if not self._fill(single_key=False):
                return searched
        return found.start() - self._input_read

    def _take(self, length: int) -> str:
        data = self._input[self._input_read : self._input_read + length]
        self._input_read += len(data)
        return data.decode("utf-8", "surrogateescape")

    def _fill(self, single_key: bool) -> bool:
        if self._input_ended:
            return False
        data = self._host.read(single_key)
        if not self._recording:
            del self._input[: self._input_read]
            self._input_read = 0
        self._input += data
        self._input_ended = not data
        return bool(data)
