"""Runs tests on Windows CPython under Wine, from x86-64 Linux. The first run sets both up in .tools/.

python3 scripts/wine_tests.py [PYTEST ARGUMENTS]
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PREFIX = ROOT / ".tools" / "wine"
HOME = PREFIX / "drive_c" / "python"
VERSION = "3.11"
NEEDED = {
    "wine": "Install Wine. On Debian: apt-get install --no-install-recommends wine wine64",
    "micromamba": "Install micromamba, which fetches Python for Windows: https://mamba.readthedocs.io",
}
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "TERM", "XDG_"))},
    "LC_ALL": "C.UTF-8",  # The encoding of file names on Linux's side.
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    "WINEPREFIX": str(PREFIX),
}


def require(program: str) -> None:
    if not shutil.which(program):
        sys.exit(f"`{program}` is not on PATH. {NEEDED[program]}")


def step(*command: str | Path) -> None:
    if subprocess.call(command, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(f"This failed, and its message is above: {' '.join(map(str, command))}")


def set_up() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project = settings["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    # Wine 8 cannot load rpds, which a newer jsonschema needs. pip, on Linux, leaves out pytest's colorama.
    wanted = [each for each in wanted if not each.startswith("jsonschema")]
    wanted += ["jsonschema==4.17.3", "colorama"]
    stamp, site = HOME / "installed", HOME / "Lib" / "site-packages"
    if not (HOME / "python.exe").exists():
        require("micromamba")
        PREFIX.mkdir(parents=True, exist_ok=True)
        step("wine", "winecfg", "-v", "win10")
        python = ["--platform", "win-64", "--channel", "conda-forge", f"python={VERSION}"]
        step("micromamba", "create", "--quiet", "--yes", "--prefix", HOME, *python)
    if not stamp.exists() or stamp.read_text() != str(wanted):
        wheels = ["--platform", "win_amd64", "--python-version", VERSION, "--only-binary", ":all:"]
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--no-compile"]
        step(*pip, "--target", site, *wheels, *wanted)
        stamp.write_text(str(wanted))
    packages = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    folders = [f"Z:{(ROOT / package).parent}".replace("/", "\\") for package in packages]
    (site / "pentaglot.pth").write_text(f"import sys; sys.path += {folders!a}\n")


def main(arguments: list[str]) -> int:
    require("wine")
    set_up()
    command = ["wine", HOME / "python.exe", "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    # Python under Wine can use a pipe of Linux's as its output, but not a file.
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=ROOT, env=ENVIRONMENT, **pipes) as tests:
        while output := tests.stdout.read1():
            sys.stdout.buffer.write(output)
            sys.stdout.flush()
    return tests.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
