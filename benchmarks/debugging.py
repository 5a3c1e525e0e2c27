"""The debug adapter over real pipes, against plain runs and debugpy."""

import random
import sys
import time
from statistics import median
from typing import NamedTuple

from benchmarks.running import PENTAGLOT, PROGRAMS, best_times
from benchmarks.table import megabytes
from benchmarks.wire import Wire


class Subject(NamedTuple):
    """`last` starts a line that runs once, at the end. `never` is false wherever the `hot` line runs."""

    path: str
    last: str
    hot: str
    never: str


SUBJECTS = (
    Subject("snowflake/count-primes.sn", "03 00 04", "34 06 05", "D == 4"),
    Subject("granite/primes.granite", ":!count", ":dn,k,q", "k == 0"),
    Subject("pongo/trial_division.pgo", "println s", "r = n % d", "d == 0"),
    Subject("b4/sieve.b4", "sys.print_u16(sum)", "composite[j] = true", "j == 1"),
    Subject("knl/collatz.k", "print longest", "steps @ 1 + steps $", "n == 0"),
)
# Each takes at least 20 million steps to get to its last line, and keeps writing to its memory.
LONG_RUNS = {
    "long.granite": ":>0,i:>1,x\n:@loop\n:mx,75,x:dx,65537,q:mq,65537,q:sx,q,x\n:^i\n:-loop,i,3000000\n:!x\n",
    "long.b4": (
        "global array cells = (u16,8192)[0]\nlet u16 at = 0\nfor let u32 i = 0; i < 4200000; i++\n"
        "  at += 77\n  at = at & 8191\n  cells[at] = at\nsys.print_u16(at)\n"
    ),
    "long.k": (
        "array var cells[400000]; var i;\nlabel loop;\ni @ cells @ 400000 i @ 7 * % + $;\ni @ 1 + i $;\n"
        "if 900000 i @ <; goto loop; end\nprint i;\n"
    ),
}
# Each takes about 10 million steps, and writes `i` up to millions of times.
WHOLE_RUNS = {
    "whole.granite": LONG_RUNS["long.granite"].replace("3000000", "1700000"),
    "whole.b4": LONG_RUNS["long.b4"]
    .replace("4200000", "2000000")
    .replace("for let u32 i", "let u32 i\nfor i"),
    "whole.k": LONG_RUNS["long.k"].replace("900000", "400000"),
}
_PYTHON_LOOP = "total = 0\nfor n in range(1000):\n    total += n\n    total %= 7\nprint(total)\n"


class Session(Wire):
    def launch(self, path, breakpoints, **arguments):
        """Returns at the first stop."""
        self.ask("initialize", adapterID="benchmark", linesStartAt1=True, pathFormat="path")
        self._request("launch", {"program": str(path), **arguments})
        self._event("initialized")
        self.ask("setBreakpoints", source={"path": str(path)}, breakpoints=breakpoints)
        self._request("configurationDone", {})
        self._thread = self._event("stopped")["threadId"]

    def move(self, command):
        """The time for a step and the stack trace after it."""
        started = time.perf_counter()
        self.ask(command, threadId=self._thread)
        self._event("stopped")
        self.ask("stackTrace", threadId=self._thread)
        return time.perf_counter() - started

    def time(self, command, *, stops=False, **arguments):
        started = time.perf_counter()
        self.ask(command, **arguments)
        if stops:
            self._event("stopped")
        return time.perf_counter() - started

    def line(self):
        return self.ask("stackTrace", threadId=self._thread)["stackFrames"][0]["line"]

    def ask(self, command, **arguments):
        number = self._request(command, arguments)
        response = self.expect(lambda message: message.get("request_seq") == number)
        assert response["success"], response
        return response.get("body")

    def _request(self, command, arguments):
        self.send({"seq": self.sent + 1, "type": "request", "command": command, "arguments": arguments})
        return self.sent

    def _event(self, name):
        event = self.expect(lambda message: message.get("event") in (name, "terminated"))
        assert event["event"] == name, "the program ended"
        return event.get("body")


def measure(table, peers, scratch):
    for subject in SUBJECTS:
        path = PROGRAMS / subject.path
        last, hot = (_line_of(path, start) for start in (subject.last, subject.hot))
        guard = {"line": hot, "condition": subject.never}
        turns = [
            (
                *best_times([*PENTAGLOT, "run", str(path)], rounds=1),
                _time_to(path, last, []),
                _time_to(path, last, [guard]),
            )
            for _ in range(9)
        ]
        plain, stopped, guarded = map(min, zip(*turns, strict=True))
        name = path.parent.name
        table.within(f"Run to a breakpoint, {name}", stopped, "our plain run", plain)
        table.within(f"The same past a false condition, {name}", guarded, "our plain run", plain)
    _stepping(table, scratch)
    for name, text in LONG_RUNS.items():
        (scratch / name).write_text(text)
        _going_back(table, scratch / name)
    for name, text in WHOLE_RUNS.items():
        (scratch / name).write_text(text)
        whole_run(table, scratch / name)


def whole_run(table, path):
    with Session([*PENTAGLOT, "dap"]) as session:
        session.launch(path, [], stopOnEntry=True, stopOnExit=True)
        run = "the debugged run", session.time("continue", stops=True, threadId=1)
        steps = session.ask("pentaglot/timeline")["frontier"]
        where = f"{steps / 1e6:.0f} million steps, {path.name}"
        first_page = session.time("pentaglot/history", expression="i", count=100)
        writes = session.ask("pentaglot/history", expression="i", count=0)["total"]
        table.within(f"History of {writes:,} writes, {where}", first_page, *run)
        table.within(
            f"A plot of 200 of them, {where}",
            session.time("pentaglot/history", expression="i", sample=200),
            *run,
        )
        table.within(f"Counts, {where}", session.time("pentaglot/counts"), *run)
        goals = random.Random(1).sample(range(steps), 20)
        seeks = [session.time("pentaglot/seek", stops=True, step=goal) for goal in goals]
        table.within(f"Median of 20 seeks, {where}", median(seeks), *run)
        table.within(f"The slowest of them, {where}", max(seeks), *run)


def _line_of(path, start):
    return next(n for n, line in enumerate(path.read_text().split("\n"), 1) if line.strip().startswith(start))


def _time_to(path, line, others):
    """As for a plain run, this counts from the start of the process."""
    started = time.perf_counter()
    with Session([*PENTAGLOT, "dap"]) as session:
        session.launch(path, [{"line": line}, *others])
        taken = time.perf_counter() - started
        assert session.line() == line
    return taken


def _stepping(table, scratch):
    def step_time(command, path, **arguments):
        with Session(command) as session:
            session.launch(path, [], stopOnEntry=True, **arguments)
            return median(session.move("next") for _ in range(40))

    (scratch / "loop.py").write_text(_PYTHON_LOOP)
    theirs = step_time(
        [sys.executable, "-m", "debugpy.adapter"], scratch / "loop.py", console="internalConsole"
    )
    ours = max(step_time([*PENTAGLOT, "dap"], PROGRAMS / subject.path) for subject in SUBJECTS)
    table.faster("A step and its stack trace, worst language", ours, "debugpy", theirs)


def _going_back(table, path):
    last = path.read_text().count("\n")
    with Session([*PENTAGLOT, "dap"]) as session:
        session.launch(path, [{"line": last}])
        slowest = max(session.move("stepBack") for _ in range(20))
        assert session.line() != last
        table.within(f"Slowest of 20 steps back, 20 million in, {path.name}", slowest)
        table.within(f"Adapter memory there, {path.name}", session.memory, unit=megabytes)
