"""The real `pentaglot` process."""

import os
import select
import subprocess
from contextlib import contextmanager

from pentaglot_server.processes import own_command

DEADLINE = 60


def pentaglot(*arguments, stdin=b"", cwd=None, env=None):
    done = subprocess.run(
        [*own_command(), *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        cwd=cwd,
        env={**os.environ, **(env or {})},
        timeout=DEADLINE,
    )
    done.stdout = done.stdout.decode("utf-8", "surrogateescape")
    done.stderr = done.stderr.decode("utf-8", "replace")
    assert "Traceback" not in done.stderr
    assert "internal error" not in done.stderr
    return done


class Terminal:
    def __init__(self, process, ours, theirs):
        self.process, self._ours, self._theirs = process, ours, theirs
        self._unread = b""

    def type(self, text):
        os.write(self._ours, text.encode())

    def read_through(self, text):
        """All that is shown up to the next `text`."""
        while text.encode() not in self._unread:
            assert select.select([self._ours], [], [], DEADLINE)[0], self._unread
            self._unread += os.read(self._ours, 65536)
        shown, _, self._unread = self._unread.partition(text.encode())
        return shown.decode(errors="replace") + text

    @property
    def edits_lines(self):
        import termios

        wanted = termios.ICANON | termios.ECHO
        return termios.tcgetattr(self._theirs)[3] & wanted == wanted

    def await_single_keys(self):
        for _ in range(DEADLINE * 100):
            if not self.edits_lines:
                return
            select.select([], [], [], 0.01)
        raise AssertionError("the terminal still edits lines")


@contextmanager
def in_terminal(*arguments, size=(40, 100)):
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, size)
    command = [*own_command(), *map(str, arguments)]
    environment = {**os.environ, "TERM": "dumb"}
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment) as process:
        try:
            yield Terminal(process, ours, theirs)
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
