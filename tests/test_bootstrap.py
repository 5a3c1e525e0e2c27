"""scripts/bootstrap.py"""

import os
import runpy
import subprocess
import sys

from support.running import ROOT


def test_an_install_is_found_in_a_folder_whose_name_is_not_ascii(tmp_path):
    root = tmp_path / "Zoë Ann"
    site = root / ".venv" / ("Lib" if os.name == "nt" else "lib/python3") / "site-packages"
    site.mkdir(parents=True)
    (root / "server").mkdir()
    (root / "server" / "installed.py").touch()
    (listing := site / "_editable_impl_pentaglot.pth").write_text(str(root / "server"), "utf-8")
    runpy.run_path(str(ROOT / "scripts" / "bootstrap.py"))["make_paths_relative"](root / ".venv")
    assert listing.read_bytes().isascii()
    code = "import site, sys; site.addsitedir(sys.argv[1]); import installed"
    assert subprocess.call([sys.executable, "-c", code, site]) == 0
