"""A real, headless Neovim: the `nvim` on PATH."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PLUGIN = HERE.parents[1] / "nvim"


@pytest.fixture
def nvim(tmp_path):
    """Runs Lua in a folder with an awkward name, and gives what it reports."""
    folder = tmp_path / "my 'c++' #1 é"
    folder.mkdir()

    def run(lua, files=None, before="", **values):
        for name, text in (files or {}).items():
            (folder / name).write_text(text + "\n", encoding="utf-8")
        (tmp_path / "init.lua").write_text(
            f"dofile(vim.env.HELPERS) vim.opt.rtp:prepend(vim.env.PLUGIN) {before}"
        )
        (tmp_path / "test.lua").write_text(f"given = vim.json.decode(vim.env.GIVEN)\n{lua}", encoding="utf-8")
        program = shutil.which("nvim")
        assert program, "these tests need nvim on PATH"
        environment = os.environ | {
            **{f"XDG_{name}_HOME": str(tmp_path / name) for name in ("CONFIG", "DATA", "STATE", "CACHE")},
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]]),
            "HELPERS": str(HERE / "helpers.lua"),
            "PLUGIN": str(PLUGIN),
            "EDITOR": program,
            "INIT": str(tmp_path / "init.lua"),
            "NVIM_DAP": os.environ.get("NVIM_DAP", str(HERE / "stand_in")),
            "REPORT": str(tmp_path / "report.json"),
            "GIVEN": json.dumps(values),
        }
        command = [program, "--headless", "-n", "-u", tmp_path / "init.lua", "-l", tmp_path / "test.lua"]
        done = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=180
        )
        assert (done.returncode, "Error" in done.stderr) == (0, False), done.stderr
        return json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))

    return run
