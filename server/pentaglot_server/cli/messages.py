"""What the commands say, and how they end."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from pentaglot_analyzers.base.messages import counted, printable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_server.cli.progress import progress
from pentaglot_server.cli.terminal.streams import has_colour
from pentaglot_server.rendering import render

SUCCEEDED, FAILED, WRONG_USAGE = 0, 1, 2
_MOST_SHOWN = 20


class UsageError(Exception):
    """Wrong usage, or a file that cannot be read or written."""


def say(message: str) -> None:
    progress.clear()
    print(f"pentaglot: {printable(message)}", file=sys.stderr, flush=True)


def emit(text: str) -> None:
    """Writes a command's result as UTF-8, whatever the locale."""
    progress.clear()
    sys.stdout.buffer.write(text.encode("utf-8", "surrogateescape"))


def complain(diagnostics: Iterable[Diagnostic]) -> None:
    """Shows diagnostics on stderr, after the output so far."""
    found = list(diagnostics)
    progress.clear()
    sys.stdout.flush()
    colour = has_colour(sys.stderr)
    sys.stderr.writelines(render(diagnostic, colour=colour) for diagnostic in found[:_MOST_SHOWN])
    if len(found) > _MOST_SHOWN:
        say(f"{counted(len(found) - _MOST_SHOWN, 'more problem')}; `pentaglot check` lists them")
    sys.stderr.flush()
