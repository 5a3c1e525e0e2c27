"""Drives the debugger in this process, below the protocol."""

from pentaglot_interpreters.debugger.debugger import Debugger
from support.running import MemoryHost


class MemoryConsole(MemoryHost):
    def __init__(self, stdin=b""):
        super().__init__(stdin)
        self.logged = []

    def log(self, text):
        self.logged.append(text)

    @property
    def text(self):
        return self.output.decode("utf-8", "surrogateescape")


def debugger_for(analysis, stdin=b"", seed=1, working_directory="."):
    assert analysis.compile_errors == []
    console = MemoryConsole(stdin)
    return Debugger(analysis, console, seed=seed, working_directory=working_directory), console


def settle(debugger):
    """Carries the present run command to its end."""
    while (stop := debugger.work()) is None:
        pass
    return stop
