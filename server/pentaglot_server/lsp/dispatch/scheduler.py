"""The language server's scheduler: cooperative priority scheduling on one thread.

The host only posts to the inbox. One thread does all the work, because analyses are not thread-safe. A
long task calls `yield_point`, and other tasks then run inside that call, nested on the stack.

What may interrupt what:

    waiting \\ running   INTERACTIVE   BACKGROUND   AFTER_CHECK   CHECK
    INTERACTIVE         other file    yes          yes           yes
    BACKGROUND          other file    other file   yes           yes
    AFTER_CHECK         other file    other file   other file    other file
    CHECK               no            no           no            other file
    EDIT                other file    other file   other file    yes, and cancels it if on the same file
    NOTIFICATION        yes           yes          yes           yes
    LAST                no            no           no            no, but cancels it

"Other file" means only if the two are about different files. A request or check then also waits until the
running task has had its time slice. A task must be allowed by all that are running, and requests and
checks nest at most four deep. No request overtakes an earlier edit of its file, and no notification any
earlier edit. Checks that were waiting together do not interrupt each other.

For example, a hover that arrives while a.k is checked is answered at the check's next yield point. An edit
of a.k cancels that check. But an edit that arrives during the hover waits for its answer.

Below all these are the slow checks, and then the background job. They run once the editor has been quiet for
a moment. At their yield points the scheduler works as if they were not there. Any edit cancels a slow check,
which starts afresh when all is quiet again. The background job only pauses.

With a host that cannot `listen`, nothing arrives at a yield point. A slow check then gives up once it has run
for half as long as the editor had been quiet, and tries again later. So a short pause in typing risks only a
short delay.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_server.core import Listen

# A task younger than this is left to finish, since what would interrupt it may take far longer.
_TIME_SLICE_SECONDS = 0.025
_DEEPEST_NESTING = 4
_TICK_SECONDS = 1.0
_IDLE_SECONDS = 0.02
_QUIET_SECONDS = 0.1
# The background job's garbage is collected this often, so that no collection holds up a keystroke for long.
_BACKGROUND_COLLECTION_SECONDS = 0.05


class Priority(Enum):
    """When a task may run."""

    EDIT = auto()  # changes one file's text, once the earlier requests about that file are answered
    NOTIFICATION = auto()  # is quick, and follows all earlier edits
    INTERACTIVE = auto()  # a request that the user waits for
    BACKGROUND = auto()  # a request that the editor repeats after each edit
    AFTER_CHECK = auto()  # a request that needs the diagnostics, so a check under way finishes first
    CHECK = auto()  # works out diagnostics when nothing else waits
    LAST = auto()  # follows the answers to all earlier requests


_REQUESTS = (Priority.INTERACTIVE, Priority.BACKGROUND, Priority.AFTER_CHECK)
_URGENCY = {Priority.INTERACTIVE: 2, Priority.BACKGROUND: 1}


class Cancelled(Exception):
    """The exception that ends a task whose result is no longer wanted."""


class _Stopped(BaseException):
    """The exception that unwinds the background job when the server ends. No handler of faults takes it."""


@dataclass(eq=False)
class Task:
    """A unit of work. A cancelled request still runs, to answer with an error: see `raise_if_cancelled`."""

    priority: Priority
    run: Callable[[], None]
    file: str | None = None
    cancelled: bool = False
    started: float = 0.0
    may_interrupt: bool = True


class Scheduler:
    """The queue of waiting tasks, and the stack of running ones.

    It calls `tick` each second, `collect` between tasks (with True if idle), and `wake` at each `post`.
    """

    def __init__(self) -> None:
        self.listen: Listen | None = None
        self.tick: Callable[[], None] = lambda: None
        self.collect: Callable[[bool], None] = lambda is_idle: None
        self.wake: Callable[[], None] = lambda: None
        self._inbox: deque[Callable[[], None]] = deque()
        self._timers: list[tuple[float, Callable[[], None]]] = []
        self._waiting: deque[Task] = deque()
        self._checks: dict[str, Task] = {}
        self._running: list[Task] = []
        self._slow_checks: dict[str, Callable[[], None]] = {}
        self.slow_jobs_run = 0  # slow checks, and background jobs
        self._was_edited = False
        self.is_stopped = self._is_ending = False
        self._background: Iterator[None] | None = None
        self._next_tick = time.monotonic() + _TICK_SECONDS
        self._busy_until = self._quiet_from = self._next_collection = self._paused_seconds = 0.0
        self._last_edit = self._give_up_at = 0.0

    def post(self, admit: Callable[[], None]) -> None:
        """For any thread: has `admit` called on the working thread, ahead of all tasks."""
        self._inbox.append(admit)
        self.wake()

    def finish(self) -> None:
        """For any thread: stops once all that was posted has been answered."""
        self.post(partial(self.add, Task(Priority.LAST, self.stop)))

    def call_later(self, seconds: float, run: Callable[[], None]) -> None:
        self._timers.append((time.monotonic() + seconds, run))
        self._timers.sort(key=lambda timer: timer[0])

    def add(self, task: Task) -> None:
        """An edit ends a check of the old text, but never a request: only the client may cancel that."""
        if task.priority in (Priority.EDIT, Priority.LAST):
            self._was_edited, self._last_edit = True, time.monotonic()
            for running in self._running:
                is_outdated = task.priority is Priority.LAST or running.file == task.file
                if running.priority is Priority.CHECK and is_outdated:
                    running.cancelled = True
        self._is_ending |= task.priority is Priority.LAST
        self._waiting.append(task)

    def check(self, file: str, run: Callable[[], None]) -> None:
        """Replaces the file's pending check. The newest check runs first."""
        self._checks.pop(file, None)
        self._checks[file] = Task(Priority.CHECK, run, file)

    def check_slowly(self, file: str, run: Callable[[], None]) -> None:
        """Replaces the file's pending slow check. The newest runs first."""
        self._slow_checks.pop(file, None)
        self._slow_checks[file] = run

    def in_background(self, job: Iterator[None]) -> None:
        """Sets the one background job. It yields where it holds no analysis."""
        self._background = job

    def background_seconds(self) -> float:
        """A clock for the background job: processor time, less what ran at its yield points."""
        return time.process_time() - self._paused_seconds

    def stop(self) -> None:
        self.is_stopped = True

    def work(self) -> float | None:
        """Runs a task or a step of the background job. Gives the seconds to wait, or None if stopped."""
        with suppress(_Stopped):
            if (seconds := self._work_in_foreground()) is not None:
                return seconds
            self._step_background()
            return 0
        return None

    def raise_if_cancelled(self) -> None:
        if self._running[-1].cancelled:
            raise Cancelled

    def _work_in_foreground(self) -> float | None:
        """Like `work`, but gives None when it is the background job's turn."""
        if self.is_stopped:
            raise _Stopped
        task, now = self._take(), time.monotonic()
        has_job = bool(self._background or self._slow_checks) and not self._is_ending
        if task:
            self._run(task)
            self.collect(False)
            self._busy_until = time.monotonic() + _IDLE_SECONDS
            if task.priority is not Priority.CHECK or time.monotonic() - task.started > _IDLE_SECONDS:
                self._quiet_from = time.monotonic() + _QUIET_SECONDS
        elif self._timers and now >= self._timers[0][0]:
            self.add(Task(Priority.NOTIFICATION, self._timers.pop(0)[1]))
        elif now >= self._next_tick:
            self.tick()
            self._next_tick = time.monotonic() + _TICK_SECONDS
        elif has_job and now >= self._quiet_from:
            if not self._slow_checks:
                return None
            self._run_slow_check()
        elif now < self._busy_until:
            return self._busy_until - now
        else:
            self.collect(True)
            until = min(self._next_tick, self._quiet_from) if has_job else self._next_tick
            return max(min([until, *(due for due, _ in self._timers)]) - time.monotonic(), 0)
        return 0

    def _run_slow_check(self) -> None:
        file, run = self._slow_checks.popitem()
        self._was_edited = False
        now = time.monotonic()
        allowed = (now - self._last_edit) / 2
        self._give_up_at = float("inf") if self.listen else now + allowed
        with cancellation_hook(self._pause_slow_check):
            run()
        self.slow_jobs_run += 1
        if self._was_edited:
            self._slow_checks = {file: run, **self._slow_checks}
            if not self.listen:
                self._quiet_from = time.monotonic() + allowed
        self.collect(not self._was_edited)

    def _pause_slow_check(self) -> None:
        self._admit_at_yield_point()
        self._was_edited |= time.monotonic() > self._give_up_at
        while not (self._was_edited or self.is_stopped) and (task := self._take()):
            self._run(task)
        if self._was_edited or self.is_stopped:
            raise Cancelled

    def _step_background(self) -> None:
        with cancellation_hook(self._pause_background):
            try:
                next(self._background or iter(()))
            except StopIteration:
                self._background = None
                self.slow_jobs_run += 1
        if time.monotonic() >= self._next_collection:
            self.collect(True)
            self._next_collection = time.monotonic() + _BACKGROUND_COLLECTION_SECONDS

    def _pause_background(self) -> None:
        if self.listen is None:
            return
        self.listen(0)
        if self._inbox or time.monotonic() >= self._next_tick:
            started = time.process_time()
            with cancellation_hook(lambda: None):
                while (seconds := self._work_in_foreground()) is not None:
                    self.listen(seconds)
            self._paused_seconds += time.process_time() - started

    def _at_yield_point(self) -> None:
        while True:
            self._admit_at_yield_point()
            self.raise_if_cancelled()
            task = self._take()
            if task is None:
                return
            self._run(task)

    def _run(self, task: Task) -> None:
        task.started = time.monotonic()
        self._running.append(task)
        if task.priority is Priority.CHECK:
            # Checks that one change brought about often need the same analysis, so they take turns.
            for other in self._checks.values():
                other.may_interrupt = False
        try:
            with cancellation_hook(self._at_yield_point):
                task.run()
        finally:
            self._running.pop()

    def _admit(self) -> None:
        while self._inbox:
            self._inbox.popleft()()

    def _admit_at_yield_point(self) -> None:
        if self.listen:
            self.listen(0)
        self._admit()

    def _take(self) -> Task | None:
        if not self._running:
            self._admit()
        if task := self._next_message():
            self._waiting.remove(task)
            return task
        for file, task in reversed(self._checks.items()):
            if self._may_start(task):
                return self._checks.pop(file)
        return None

    def _next_message(self) -> Task | None:
        """The first that may start, except that interactive ones go before the other requests."""
        request = None
        asked = {task.file for task in self._running if task.priority in _REQUESTS}
        held_back: set[str | None] = set()
        for task in self._waiting:
            if task.priority is Priority.LAST:
                return request or (None if self._running or asked else task)
            if task.priority is Priority.NOTIFICATION:
                return request if held_back else task
            if task.priority is Priority.EDIT:
                if task.file not in asked:
                    return task
                if not self._running:
                    break
                held_back.add(task.file)
            elif task.cancelled:
                return task
            elif task.file not in held_back and (task.file or not held_back):
                asked.add(task.file)
                if self._may_start(task):
                    if task.priority is Priority.INTERACTIVE:
                        return task
                    request = request or task
        return request

    def _may_start(self, task: Task) -> bool:
        if not self._running:
            return True
        current = self._running[-1]
        if len(self._running) >= _DEEPEST_NESTING or not task.may_interrupt:
            return False
        priorities = {running.priority for running in self._running}
        if all(_URGENCY.get(task.priority, 0) > _URGENCY.get(other, 0) for other in priorities):
            return True
        if task.priority is Priority.CHECK and priorities != {Priority.CHECK}:
            return False
        elsewhere = all(running.file != task.file for running in self._running)
        return elsewhere and time.monotonic() - current.started > _TIME_SLICE_SECONDS
