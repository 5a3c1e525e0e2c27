"""The command line's entry point. A command's module is imported only when it is asked for."""

from __future__ import annotations

import errno
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from pentaglot_server.cli.arguments import parse_arguments
from pentaglot_server.cli.messages import FAILED, WRONG_USAGE, UsageError, say
from pentaglot_server.cli.progress import progress
from pentaglot_server.cli.terminal.streams import write_utf8
from pentaglot_server.rendering import internal_error

_INTERRUPTED = 130
_PIPE_CLOSED = 141
_SERVERS = {"lsp": "pentaglot_server.hosts.stdio_lsp", "dap": "pentaglot_server.hosts.stdio_dap"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command for a Python caller, whose process is left as it was, and returns the exit code."""
    from pentaglot_server.cli.embedding import process_restored, run_in_child

    if arguments and arguments[0] in _SERVERS:
        return run_in_child(arguments)  # A server takes over its process's streams and signals for good.
    with process_restored():
        return _execute(arguments)


def command_line(arguments: Sequence[str] | None = None) -> int:
    """Runs a command in a process that is its own, and returns the exit code."""
    write_utf8()
    return _execute(arguments)


def _execute(arguments: Sequence[str] | None) -> int:
    gc.set_threshold(100_000)  # Imports, trees and a program's values leave next to no cycles to collect.
    try:
        options = parse_arguments(arguments)
        if options.command in _SERVERS:
            code: int = import_module(_SERVERS[options.command]).serve()
        else:
            code = import_module(f"pentaglot_server.cli.commands.{options.command}").execute(options)
        sys.stdout.flush()
    except SystemExit as ending:  # from argparse, or from a signal's handler
        return int(ending.code or 0)
    except UsageError as error:
        say(str(error))
        return WRONG_USAGE
    except KeyboardInterrupt:
        _drop_unwritable_output()
        return _INTERRUPTED
    except OSError as error:
        _drop_unwritable_output()
        if _is_closed_pipe(error):
            return _PIPE_CLOSED
        say(f"input or output failed: {error.strerror or error}")
        return FAILED
    except Exception as error:
        if os.environ.get("PENTAGLOT_TRACEBACK"):
            raise
        say(f"internal error: {internal_error(error)}")
        return FAILED
    finally:
        progress.stop()
    return code


def _is_closed_pipe(error: OSError) -> bool:
    is_as_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_as_on_windows


def _drop_unwritable_output() -> None:
    """Python flushes once more as it exits, and would complain aloud."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
