"""The state of a debug session."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable
from pentaglot_interpreters.debugger.debugger import Debugger
from pentaglot_server.core import Listen
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.breakpoints import BreakpointTable, Debuggee
from pentaglot_server.dap.client import Client
from pentaglot_server.dap.handles import Handles
from pentaglot_server.dap.launch import Launch
from pentaglot_server.dap.run import Run
from pentaglot_server.dap.values import Node
from pentaglot_server.dap.wire import Outbox


class Session:
    """All that the adapter knows. Each handler gets it as its first argument, and one thread owns it."""

    def __init__(self, listen: Listen | None, outbox: Outbox) -> None:
        self._listen = listen
        self.outbox = outbox
        self.client = Client(Arguments(None))
        self.breakpoints = BreakpointTable(lambda: self.client)
        self.frames: Handles[int] = Handles("frame")
        self.nodes: Handles[Node] = Handles("variable reference")
        self.run: Run | None = None
        self.launch_arguments = Arguments(None)
        self.stops_at_warnings = False
        self.is_configured = False
        self.is_over = False

    @property
    def launched(self) -> Run:
        if self.run is None:
            raise RequestError("No program has been launched.")
        return self.run

    @property
    def live(self) -> Run:
        if not self.launched.has_started:
            raise RequestError("The program has not started yet.")
        if self.launched.has_ended:
            raise RequestError("The program has ended.")
        return self.launched

    @property
    def stopped(self) -> Debugger:
        if self.live.is_running:
            raise RequestError("The program is running. Pause it first.")
        return self.live.debugger

    @property
    def debuggee(self) -> Debuggee:
        debugger = self.launched.debugger
        return Debuggee(debugger.analysis, debugger.program, debugger.control.locations)

    def frame(self, arguments: Arguments) -> int | None:
        """The level of the frame that a request names. None stands for the global scope."""
        number = arguments.optional("frameId", int)
        return self.frames[number] if number else None

    def load(self, arguments: Arguments) -> None:
        """Makes a fresh run, in place of any other. If that is refused, the other one carries on."""
        self.client.key(arguments.text("program"))
        run = Run(Launch(arguments), self._listen, self.outbox, self.breakpoints.describe_hits)
        if self.run is not None:
            self.run.console.close()
            self.run.console.end_line()
        self.run, self.launch_arguments = run, arguments
        self.client.follow(run.launch.analysis.model.sources)
        self.expire_handles(lasting_too=True)
        for report in self.breakpoints.resolve_all(self.debuggee):
            self.outbox.event("breakpoint", {"reason": "changed", "breakpoint": report})
        self.apply_breakpoints()

    def notice_edits(self, key: str, unsaved: str | None = None, *, was_saved: bool = False) -> None:
        """Tells the client if a file of the program has changed since the last look."""
        file = self.client.files.get(key)
        if file is None or self.launched.has_ended:
            return
        was_current = file.shown is file.running
        if file.update(unsaved, was_saved=was_saved):
            source, console = self.client.source(file.running), self.launched.console
            if was_current:
                console.log(f"{printable(source['name'])} has changed. Restart to run the new text.")
                console.flush()
            self.outbox.event("pentaglot/sourceChanged", {"path": source["path"]})

    def named_file(self, arguments: Arguments) -> str:
        """The key of a request's `source`. Its lines are those of the newest text."""
        key = self.client.key(arguments.part("source").required("path", str))
        self.notice_edits(key, arguments.optional("text", str), was_saved=arguments.flag("sourceModified"))
        return key

    def apply_breakpoints(self) -> None:
        if self.run is not None and self.run.launch.is_debugging:
            self.run.debugger.set_breakpoints(self.breakpoints.resolved)
            self.run.debugger.control.stops_at_warnings = self.stops_at_warnings

    def expire_handles(self, *, lasting_too: bool = False) -> None:
        self.frames.expire()
        self.nodes.expire(lasting_too=lasting_too)
