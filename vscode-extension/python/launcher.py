"""Starts Pentaglot for the extension: `launcher.py bundled|installed [--terminal DIRECTORY] ARGUMENT...`.

This is a script because `python -m` would put the working directory, which is the user's, on the import path.
"""

import os
import sys

BUNDLED_PACKAGES = os.path.join(
    os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "dist", "packages"
)


def run(copy: str, arguments: list[str]) -> None:
    if copy == "bundled":
        sys.path.insert(0, BUNDLED_PACKAGES)
    from pentaglot_server.cli.main import main

    sys.argv = ["pentaglot", *arguments]
    sys.exit(main())


def run_in_terminal(launcher: list[str], encoded: list[str]) -> None:
    """A terminal closes with its process, so this one stays until the output has been read."""
    import signal
    import subprocess
    from urllib.parse import unquote

    directory, *arguments = map(unquote, encoded)
    # Ctrl-C is for the program. Unlike SIG_IGN, a handler is not inherited.
    signal.signal(signal.SIGINT, lambda *_: None)
    # An unsaved buffer can outlive its folder.
    code = subprocess.call([*launcher, *arguments], cwd=directory if os.path.isdir(directory) else None)
    discard_unread_keys()
    ending = "Stopped" if code < 0 else f"Finished with exit code {code}"
    print(f"\n\x1b[2m{ending}. Press Enter to close.\x1b[0m", flush=True)
    sys.stdin.buffer.readline()


def discard_unread_keys() -> None:
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    elif sys.stdin.isatty():
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)


if __name__ == "__main__":
    if sys.argv[2] == "--terminal":
        options = sys.orig_argv[1 : sys.orig_argv.index("--terminal")]
        run_in_terminal([sys.executable, *options], sys.argv[3:])
    else:
        run(sys.argv[1], sys.argv[2:])
