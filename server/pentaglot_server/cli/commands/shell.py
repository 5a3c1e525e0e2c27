"""`pentaglot shell`: the read-eval-print loop."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import suppress
from importlib import import_module
from itertools import islice

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.messages import printable
from pentaglot_interpreters.inspection import Variable
from pentaglot_server.cli.commands.shell_session import ShellSession
from pentaglot_server.cli.messages import SUCCEEDED, emit
from pentaglot_server.cli.programs import chosen_dialect, settings_near
from pentaglot_server.processes import limit_memory

_HELP = "`.vars` shows the variables, `.list` the entries so far, `.reset` starts over, and Ctrl-D leaves."
_COMMANDS = (".vars", ".list", ".help", ".reset", ".quit")
_PLAIN_WORDS = {"help": ".help", "?": ".help", "quit": ".quit", "exit": ".quit"}
_MOST_VARIABLES = 200


def execute(options: Namespace) -> int:
    language = LANGUAGES[options.language]
    dialect = chosen_dialect(language, options, settings_near("shell"))
    is_interactive = sys.stdin.isatty() and sys.stdout.isatty()
    if is_interactive:
        with suppress(ImportError):
            import_module("readline")  # Importing it gives `input` line editing and history.
        print(f"{language.title} shell. {_HELP}", file=sys.stderr)
    limit_memory()
    session = ShellSession(language, dialect, options.seed)
    while True:
        try:
            entry = _read_entry(session, f"{language.id}> " if is_interactive else "")
            if entry is None or entry.strip() == ".quit":
                return SUCCEEDED
            if entry.strip() == ".reset":
                session = ShellSession(language, dialect, options.seed)
            elif not _answer(session, entry.strip()) and _run(session, entry, is_interactive):
                return SUCCEEDED
        except KeyboardInterrupt:
            if not is_interactive:
                raise
            print("\nInterrupted: that entry is left out.", file=sys.stderr)


def _answer(session: ShellSession, command: str) -> bool:
    """Whether the text is one of the shell's own commands."""
    if command == ".vars":
        variables = (variable for scope in session.scopes() for variable in scope.variables)
        emit("".join(map(_describe, islice(variables, _MOST_VARIABLES))))
    elif command == ".list":
        emit("".join(session.entries))
    elif command == ".help":
        emit(_HELP + "\n")
    else:
        return not command
    return True


def _describe(variable: Variable) -> str:
    return printable(f"{variable.name} = {variable.text} ({variable.type})") + "\n"


def _run(session: ShellSession, entry: str, is_interactive: bool) -> bool:
    """Whether the entry ended the program."""
    exited = session.enter(entry)
    if is_interactive and session.is_mid_line:
        emit("\n")
    return exited


def _read_entry(session: ShellSession, prompt: str) -> str | None:
    """An open block continues on the next line. An indented one goes on until a line is not indented."""
    entry = line = _read_line(prompt)
    if entry is None or entry.strip() in _COMMANDS:
        return entry
    if entry.strip() in _PLAIN_WORDS and entry.strip() not in "".join(session.entries):
        return _PLAIN_WORDS[entry.strip()]
    while line is not None:
        last = entry.splitlines()[-1]
        is_in_block = entry.count("\n") > 1 and last.startswith(" ") and bool(last.strip())
        if not is_in_block and not session.is_unfinished(entry):
            break
        if prompt and entry == line:
            print("(unfinished: go on, or end it with an empty line)", file=sys.stderr)
        line = _read_line(prompt and "... ".rjust(len(prompt)))
        if line is not None and line.strip() in (".quit", ".reset"):
            return line
        if line is not None and not line.strip() and prompt:
            break
        if line is not None and line.strip() and _answer(session, line.strip()):
            line = ""
        entry += line or ""
    return entry


def _read_line(prompt: str) -> str | None:
    sys.stdout.flush()
    if not prompt:
        line = sys.stdin.buffer.readline().decode("utf-8", "replace").removeprefix("\ufeff")
        return line.rstrip("\r\n") + "\n" if line else None
    try:
        return input(prompt) + "\n"
    except EOFError:
        print(file=sys.stderr)
        return None
