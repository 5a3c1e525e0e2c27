"""The breakpoints that the client has asked for. They outlive a run, and are resolved anew in each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import did_you_mean, quote
from pentaglot_analyzers.text.source import Position, Source
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Options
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


class Debuggee(NamedTuple):
    """The program in which breakpoints are resolved."""

    analysis: Analysis
    program: Program
    locations: Locations

    def find(self, client: Client, key: str) -> Source | None:
        return next((source for source in self.analysis.model.sources if client.key_of(source) == key), None)

    def statements_at(
        self, client: Client, key: str, request: Arguments, text: Source | None = None
    ) -> list[int]:
        """Those for a request's `line` and `column`. If there are none, RequestError says why.

        `text` is what the client showed when it asked, if that was before this run.
        """
        if (source := self.find(client, key)) is None:
            raise RequestError("This file is not a part of the program that is being debugged.")
        shown = text or client.shown(source)
        asked = request.required("line", int), request.optional("column", int)
        line, column = client.position_from(shown, *asked)
        if shown.text != source.text:
            lines = line_map(shown, source)
            if text is None and not lines.has(line):
                raise RequestError("This line is newer than the running program. Restart to run it.")
            line, moved = lines.position(Position(line, column or 0))
            column = None if column is None else moved
        if positions := self.locations.at(source, line, column):
            return positions
        raise RequestError("No statement is on or after this line.")


def debuggee_on_disk(path_or_uri: str) -> Debuggee | None:
    """A file taken as a program, to answer about it before the launch has said which one it will be."""
    with suppress(RequestError):
        analysis = Launch(Arguments({"program": path_or_uri})).analysis
        program = lower(analysis)
        return Debuggee(analysis, program, Locations(program))
    return None


class _Watchable(NamedTuple):
    """What a data id stands for. The place means the same only while the program's `texts` do."""

    name: str
    place: Place
    texts: tuple[str, ...]


class _Requested:
    """A requested breakpoint. `text` is the file in which it counts its lines, once a run has told us."""

    def __init__(self, group: str, request: Arguments) -> None:
        self.number = 0
        self.group = group
        self.request = request
        self.resolved: Breakpoint | None = None
        self.text: Source | None = None
        self.outcome: Json = {}

    @property
    def report(self) -> Json:
        return {"id": self.number, **self.outcome}

    @property
    def identity(self) -> object:
        """The same for a breakpoint that has only moved with its line."""
        if (resolved := self.resolved) is None:
            return repr(self.request.given)
        return resolved.options, resolved.place, tuple(resolved.positions)


class BreakpointTable:
    """The requested breakpoints by group: one for each file, one for functions and one for data."""

    def __init__(self, client: Callable[[], Client]) -> None:
        self._client = client
        self._groups: dict[str, list[_Requested]] = {}
        self._watchables: dict[str, _Watchable] = {}
        self._numbers = count(1)

    @property
    def resolved(self) -> list[Breakpoint]:
        return [requested.resolved for requested in self._all() if requested.resolved is not None]

    def replace(self, group: str, requests: Sequence[Arguments], debuggee: Debuggee | None) -> list[Json]:
        """One that is asked for again stays as it is, with its number and its hits."""
        before: dict[object, list[_Requested]] = {}
        for requested in self._groups.get(group, ()):
            before.setdefault(requested.identity, []).append(requested)
        now = [_Requested(group, request) for request in requests]
        for requested in now:
            self._resolve(requested, debuggee)
            if same := before.get(requested.identity):
                earlier = same.pop(0)
                requested.number, requested.resolved = earlier.number, earlier.resolved
            else:
                requested.number = next(self._numbers)
        self._groups[group] = now
        return [requested.report for requested in now]

    def resolve_all(self, debuggee: Debuggee) -> list[Json]:
        """Gives the reports that have changed."""
        changed = []
        for requested in self._all():
            before = requested.report
            self._resolve(requested, debuggee)
            if requested.report != before:
                changed.append(requested.report)
        return changed

    def data_id(self, name: str, place: Place, debuggee: Debuggee) -> str:
        items = "" if place.items is None else f":{place.items.start}:{place.items.stop}"
        data_id = f"{name}@{place.slot}{items}"
        self._watchables[data_id] = _Watchable(name, place, _texts(debuggee))
        return data_id

    def describe_hits(self, reason: Reason, breakpoints: Sequence[Breakpoint]) -> Json:
        """The part of a `stopped` event that says which breakpoints fired."""
        by_resolved = {requested.resolved: requested for requested in self._all()}
        hits = [by_resolved[one] for one in breakpoints if one in by_resolved]
        why: Json = {"reason": "breakpoint", "hitBreakpointIds": [requested.number for requested in hits]}
        if hits and hits[0].group == FUNCTIONS:
            why["reason"] = "function breakpoint"
        elif hits and hits[0].group == DATA:
            name = self._watchables[hits[0].request.text("dataId")].name
            when = "after" if reason is Reason.WROTE else "before"
            why |= {"reason": "data breakpoint", "description": f"Paused {when} a write to {name}"}
        return why

    def _all(self) -> Iterator[_Requested]:
        return (requested for group in self._groups.values() for requested in group)

    def _resolve(self, requested: _Requested, debuggee: Debuggee | None) -> None:
        request = requested.request
        try:
            if debuggee is None:
                raise RequestError("This will be placed when the program starts.")
            condition, hit_condition = request.text("condition"), request.text("hitCondition")
            options = Options(condition.strip(), hit_condition.strip(), request.text("logMessage"))
            if requested.group == DATA:
                requested.resolved, where = Breakpoint(options, place=self._watched(request, debuggee)), {}
            else:
                positions = self._positions(requested, debuggee)
                requested.resolved = Breakpoint(options, positions)
                span = debuggee.program.whole_span(positions[0])
                where = {"source": self._client().source(span.source), **self._client().range(span)}
                if requested.group != FUNCTIONS and request.given.get("column") is None:
                    where = {"source": where["source"], "line": where["line"]}
            requested.outcome = {"verified": True, **where}
        except RequestError as error:
            requested.resolved = None
            reason = "failed" if self._client().files else "pending"
            requested.outcome = {"verified": False, "message": str(error), "reason": reason}
        if requested.text is None and (file := self._client().files.get(requested.group)):
            requested.text = file.shown

    def _positions(self, requested: _Requested, debuggee: Debuggee) -> list[int]:
        if requested.group == FUNCTIONS:
            return _entry(requested.request.required("name", str), debuggee)
        return debuggee.statements_at(self._client(), requested.group, requested.request, requested.text)

    def _watched(self, request: Arguments, debuggee: Debuggee) -> Place:
        watchable = self._watchables.get(request.required("dataId", str))
        if watchable is None or watchable.texts != _texts(debuggee):
            raise RequestError("The program has changed. Stop it, and set this data breakpoint again.")
        if request.text("accessType") not in ("", "write"):
            raise RequestError("Only writes can be watched.")
        return watchable.place


def _texts(debuggee: Debuggee) -> tuple[str, ...]:
    return tuple(source.text for source in debuggee.analysis.model.sources)


def _entry(name: str, debuggee: Debuggee) -> list[int]:
    entries = inspector_of(debuggee.program).entries()
    entry = entries.get(name, entries.get(name.strip()))
    if entry is None:
        raise RequestError(f"There is no label or function {quote(name)}.{did_you_mean(name, entries)}")
    if positions := debuggee.locations.landings(entry):
        return positions
    raise RequestError(f"No statement follows {quote(name)}.")
