"""`pentaglot shell`: the read-eval-print loop."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import nullcontext
from itertools import islice

from pentaglot_analyzers.api.registry import LANGUAGES, Language
from pentaglot_analyzers.base.messages import did_you_mean, printable
from pentaglot_interpreters.inspection import Variable
from pentaglot_server.cli.commands.shell_session import ShellSession, text_of
from pentaglot_server.cli.messages import SUCCEEDED, emit, say
from pentaglot_server.cli.programs import chosen_dialect, settings_near
from pentaglot_server.cli.terminal.line_editor import CAN_COMPLETE, line_editing
from pentaglot_server.cli.terminal.streams import END_OF_INPUT, is_terminal
from pentaglot_server.processes import limit_memory

_HELP = f"""\
Type a statement to run it, or a variable or an expression to see its value.
{"Tab completes, and the" if CAN_COMPLETE else "The"} up arrow recalls earlier lines.
`.vars` shows the variables, and `.list` the entries so far.
`.reset` starts over, and `.quit` or {END_OF_INPUT} leaves."""
_COMMANDS = (".vars", ".list", ".help", ".reset", ".quit")
_PLAIN_WORDS = {"help": ".help", "?": ".help", "quit": ".quit", "exit": ".quit"}
_MOST_VARIABLES = 200


def execute(options: Namespace) -> int:
    language = LANGUAGES[options.language]
    dialect = chosen_dialect(language, options, settings_near("shell"))
    is_interactive = is_terminal(sys.stdin) and is_terminal(sys.stdout)
    if is_interactive:
        print(_greeting(language), file=sys.stderr)
    limit_memory()
    session = ShellSession(language, dialect, options.seed)
    above: list[str] = []  # The lines so far of an unfinished entry.

    def complete(line: str) -> list[str]:
        if above and not line.strip():
            return [line + "  "]
        if line.startswith("."):
            return [command for command in _COMMANDS if command.startswith(line)]
        return session.completions("".join(above), line)

    with line_editing(language.id, complete) if is_interactive else nullcontext(lambda: None) as save_history:
        while True:
            try:
                above.clear()
                entry = _read_entry(session, f"{language.id}> " if is_interactive else "", above)
                save_history()
                if entry is None or entry.strip() == ".quit":
                    return SUCCEEDED
                if entry.strip() == ".reset":
                    session = ShellSession(language, dialect, options.seed)
                elif not _answer(session, entry.strip()) and _run(session, entry, is_interactive):
                    return SUCCEEDED
            except KeyboardInterrupt:
                if not is_interactive:
                    raise
                print(f"\nInterrupted: that entry is left out. {END_OF_INPUT} leaves.", file=sys.stderr)


def _greeting(language: Language) -> str:
    entries = "".join(f"\n    {entry}" for entry in language.first_entries)
    tab = "Tab completes, " if CAN_COMPLETE else ""
    return f"{language.title} shell. {tab}`.help` says more, and {END_OF_INPUT} leaves. Try:{entries}"


def _answer(session: ShellSession, command: str) -> bool:
    """Whether the text is one of the shell's own commands."""
    if command == ".vars":
        variables = (variable for scope in session.scopes() for variable in scope.variables)
        emit("".join(map(_describe, islice(variables, _MOST_VARIABLES))))
    elif command == ".list":
        emit("".join(session.entries))
    elif command == ".help":
        emit(_HELP + "\n")
    elif command.startswith(".") and (advice := did_you_mean(command, _COMMANDS)):
        say(f"the shell has no command {command}.{advice}")
    else:
        return not command
    return True


def _describe(variable: Variable) -> str:
    return printable(f"{variable.name} = {text_of(variable)} ({variable.type})") + "\n"


def _run(session: ShellSession, entry: str, is_interactive: bool) -> bool:
    """Whether the entry ended the program."""
    exited = session.enter(entry)
    if is_interactive and session.is_mid_line:
        emit("\n")
    return exited


def _read_entry(session: ShellSession, prompt: str, above: list[str]) -> str | None:
    """An open block continues on the next line. An indented one goes on until a line is not indented."""
    entry = line = _read_line(prompt)
    if entry is None or entry.strip() in _COMMANDS:
        return entry
    if entry.startswith(".") and did_you_mean(entry.strip(), _COMMANDS):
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
        above[:] = [entry]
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
