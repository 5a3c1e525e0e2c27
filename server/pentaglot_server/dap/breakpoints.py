"""The breakpoints that the client wants. They outlive a run, and are placed anew in each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import did_you_mean, quote
from pentaglot_analyzers.text.source import Position, Source
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Terms
from pentaglot_interpreters.debugger.locations import Locations
from pentaglot_interpreters.debugger.stops import Reason
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import inspector_of, lower
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.client import Client
from pentaglot_server.dap.launch import Launch
from pentaglot_server.dap.revisions import line_map
from pentaglot_server.framing import Json

# These groups cannot be mistaken for a file's key, which holds no NUL.
FUNCTIONS, DATA = "\0functions", "\0data"


class Subject(NamedTuple):
    """A program to place breakpoints in."""

    analysis: Analysis
    program: Program
    locations: Locations

    def find(self, client: Client, key: str) -> Source | None:
        return next((source for source in self.analysis.model.sources if client.key_of(source) == key), None)

    def statements_at(
        self, client: Client, key: str, place: Arguments, text: Source | None = None
    ) -> list[int]:
        """Those for a request's `line` and `column`. If there are none, RequestError says why.

        `text` is what the client showed when it asked, if that was before this run.
        """
        if (source := self.find(client, key)) is None:
            raise RequestError("This file is not a part of the program that is being debugged.")
        shown = text or client.shown(source)
        line, column = client.place_from(shown, place.required("line", int), place.optional("column", int))
        if shown.text != source.text:
            lines = line_map(shown, source)
            if text is None and not lines.has(line):
                raise RequestError("This line is newer than the running program. Restart to run it.")
            line, moved = lines.position(Position(line, column or 0))
            column = None if column is None else moved
        if positions := self.locations.at(source, line, column):
            return positions
        raise RequestError("No statement is on or after this line.")


def subject_on_disk(spelling: str) -> Subject | None:
    """A file taken as a program, to answer about it before the launch has said which one it will be."""
    with suppress(RequestError):
        analysis = Launch(Arguments({"program": spelling})).analysis
        program = lower(analysis)
        return Subject(analysis, program, Locations(program))
    return None


class _Watchable(NamedTuple):
    """A place means the same only while the program's `texts` are the same."""

    name: str
    place: Place
    texts: tuple[str, ...]


class _Wanted:
    """`text` is the file in which the request counts its lines, once a run has told us."""

    def __init__(self, group: str, request: Arguments) -> None:
        self.number = 0
        self.group = group
        self.request = request
        self.placed: Breakpoint | None = None
        self.text: Source | None = None
        self.outcome: Json = {}

    @property
    def report(self) -> Json:
        return {"id": self.number, **self.outcome}

    @property
    def identity(self) -> object:
        """The same for a breakpoint that has only moved with its line."""
        if (placed := self.placed) is None:
            return repr(self.request.given)
        return placed.terms, placed.place, tuple(placed.positions)


class BreakpointTable:
    def __init__(self, client: Callable[[], Client]) -> None:
        self._client = client
        self._groups: dict[str, list[_Wanted]] = {}
        self._watchables: dict[str, _Watchable] = {}
        self._numbers = count(1)

    @property
    def placed(self) -> list[Breakpoint]:
        return [wanted.placed for wanted in self._all() if wanted.placed is not None]

    def replace(self, group: str, requests: Sequence[Arguments], subject: Subject | None) -> list[Json]:
        """One that is asked for again stays as it is, with its number and its hits."""
        before: dict[object, list[_Wanted]] = {}
        for wanted in self._groups.get(group, ()):
            before.setdefault(wanted.identity, []).append(wanted)
        now = [_Wanted(group, request) for request in requests]
        for wanted in now:
            self._place(wanted, subject)
            if same := before.get(wanted.identity):
                earlier = same.pop(0)
                wanted.number, wanted.placed = earlier.number, earlier.placed
            else:
                wanted.number = next(self._numbers)
        self._groups[group] = now
        return [wanted.report for wanted in now]

    def place_all(self, subject: Subject) -> list[Json]:
        """Gives the reports that have changed."""
        changed = []
        for wanted in self._all():
            before = wanted.report
            self._place(wanted, subject)
            if wanted.report != before:
                changed.append(wanted.report)
        return changed

    def data_id(self, name: str, place: Place, subject: Subject) -> str:
        items = "" if place.items is None else f":{place.items.start}:{place.items.stop}"
        data_id = f"{name}@{place.slot}{items}"
        self._watchables[data_id] = _Watchable(name, place, _texts(subject))
        return data_id

    def describe_hits(self, reason: Reason, breakpoints: Sequence[Breakpoint]) -> Json:
        """The part of a `stopped` event that says which breakpoints fired."""
        by_placed = {wanted.placed: wanted for wanted in self._all()}
        hits = [by_placed[one] for one in breakpoints if one in by_placed]
        why: Json = {"reason": "breakpoint", "hitBreakpointIds": [wanted.number for wanted in hits]}
        if hits and hits[0].group == FUNCTIONS:
            why["reason"] = "function breakpoint"
        elif hits and hits[0].group == DATA:
            name = self._watchables[hits[0].request.text("dataId")].name
            moment = "after" if reason is Reason.WROTE else "before"
            why |= {"reason": "data breakpoint", "description": f"Paused {moment} a write to {name}"}
        return why

    def _all(self) -> Iterator[_Wanted]:
        return (wanted for group in self._groups.values() for wanted in group)

    def _place(self, wanted: _Wanted, subject: Subject | None) -> None:
        request = wanted.request
        try:
            if subject is None:
                raise RequestError("This will be placed when the program starts.")
            condition, hit_condition = request.text("condition"), request.text("hitCondition")
            terms = Terms(condition.strip(), hit_condition.strip(), request.text("logMessage"))
            if wanted.group == DATA:
                wanted.placed, where = Breakpoint(terms, place=self._watched(request, subject)), {}
            else:
                positions = self._positions(wanted, subject)
                wanted.placed, span = Breakpoint(terms, positions), subject.program.whole_span(positions[0])
                where = {"source": self._client().source(span.source), **self._client().range(span)}
                if wanted.group != FUNCTIONS and request.given.get("column") is None:
                    where = {"source": where["source"], "line": where["line"]}
            wanted.outcome = {"verified": True, **where}
        except RequestError as refusal:
            wanted.placed = None
            reason = "failed" if self._client().files else "pending"
            wanted.outcome = {"verified": False, "message": str(refusal), "reason": reason}
        if wanted.text is None and (file := self._client().files.get(wanted.group)):
            wanted.text = file.shown

    def _positions(self, wanted: _Wanted, subject: Subject) -> list[int]:
        if wanted.group == FUNCTIONS:
            return _entry(wanted.request.required("name", str), subject)
        return subject.statements_at(self._client(), wanted.group, wanted.request, wanted.text)

    def _watched(self, request: Arguments, subject: Subject) -> Place:
        watchable = self._watchables.get(request.required("dataId", str))
        if watchable is None or watchable.texts != _texts(subject):
            raise RequestError("The program has changed. Stop it, and set this data breakpoint again.")
        if request.text("accessType") not in ("", "write"):
            raise RequestError("Only writes can be watched.")
        return watchable.place


def _texts(subject: Subject) -> tuple[str, ...]:
    return tuple(source.text for source in subject.analysis.model.sources)


def _entry(name: str, subject: Subject) -> list[int]:
    entries = inspector_of(subject.program).entries()
    entry = entries.get(name, entries.get(name.strip()))
    if entry is None:
        raise RequestError(f"There is no label or function {quote(name)}.{did_you_mean(name, entries)}")
    if positions := subject.locations.landings(entry):
        return positions
    raise RequestError(f"No statement follows {quote(name)}.")
