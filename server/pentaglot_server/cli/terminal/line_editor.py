"""Line editing, completion and a lasting history for `input`, where Python has `readline`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec

_MOST_REMEMBERED = 1000
CAN_COMPLETE = sys.platform != "win32" and find_spec("readline") is not None


@contextmanager
def line_editing(name: str, complete: Callable[[str], list[str]]) -> Iterator[Callable[[], None]]:
    """`complete` takes the line before the cursor, and gives what that might grow into.

    Yields a function that saves the history, so that a terminal that is closed loses none.
    """
    if sys.platform == "win32":
        yield lambda: None
        return
    try:
        import readline
    except ImportError:
        yield lambda: None
        return
    matches: list[str] = []

    def match(_word: str, index: int) -> str | None:
        if index == 0:
            before = readline.get_line_buffer()[: readline.get_endidx()]
            kept = before[: readline.get_begidx()]
            matches[:] = [line[len(kept) :] for line in complete(before) if line.startswith(kept)]
        return matches[index] if index < len(matches) else None

    readline.set_completer(match)
    readline.set_completer_delims(" \t(),;[]{}=")
    is_libedit = "libedit" in (readline.__doc__ or "")
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = os.path.join(state, "pentaglot", f"{name}.history")
    readline.set_history_length(_MOST_REMEMBERED)
    with suppress(OSError):
        readline.read_history_file(path)
    saved = readline.get_current_history_length()

    def save() -> None:
        nonlocal saved
        new = readline.get_current_history_length() - saved
        saved += new
        with suppress(OSError):  # Appending keeps what another shell wrote meanwhile.
            os.makedirs(os.path.dirname(path), exist_ok=True)
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
            readline.append_history_file(new, path)

    try:
        yield save
    finally:
        readline.set_completer(None)
        save()
