"""Installs Pentaglot into .venv/ if need be, then runs it or its tests.

python3 scripts/bootstrap.py run examples/snowflake/hello.sn    any `pentaglot` command
python3 scripts/bootstrap.py test [PYTEST ARGUMENTS]
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(extras: str) -> None:
    stamp = VENV / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV} ...", file=sys.stderr)
    if not os.path.exists(PYTHON):
        venv.create(VENV, with_pip=True)
    pip = [
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--editable",
        f".{extras}",
    ]
    if subprocess.call(pip, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit("The install failed; pip's message is above.")
    make_paths_relative(VENV)
    stamp.write_text(wanted)


def make_paths_relative(environment: Path) -> None:
    """The install lists our folders in UTF-8, but Python 3.11 reads that list in the locale's encoding."""
    for site in (environment / "Lib/site-packages", *environment.glob("lib/*/site-packages")):
        for listing in site.glob("*pentaglot*.pth"):
            if not (text := listing.read_text("utf-8")).isascii():
                lines = [os.path.relpath(folder, site) + "\n" for folder in text.splitlines()]
                listing.write_text("".join(lines), "utf-8")


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything has checked
        sys.exit(f"Pentaglot needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("[test]")
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    install("")
    command = [PYTHON, "-P", "-m", "pentaglot_server", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # The command gets Ctrl-C too, and may go on after it.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
