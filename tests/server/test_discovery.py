import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from pentaglot_server.discovery import FolderSearch
from support.command import pentaglot


def tree(top, texts):
    for name, text in texts.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(text)
    return top


def search(top, **options):
    return sorted(Path(path).relative_to(top).as_posix() for path in FolderSearch(str(top), **options))


def test_format_leaves_environments_and_ignored_files_alone(tmp_path):
    skipped = ["venv/a.granite", "env3/lib/a.granite", "out/a.granite", "old/a.granite", ".cache/a.granite"]
    tree(tmp_path, dict.fromkeys([*skipped, "src/a.granite"], " :~\n"))
    tree(tmp_path, {"env3/pyvenv.cfg": "", ".gitignore": "out/", "pentaglot.toml": 'exclude = ["/old"]'})
    assert pentaglot("format", ".", cwd=tmp_path).stderr.count("reformatted") == 1
    assert {(tmp_path / name).read_text() for name in skipped} == {" :~\n"}
    assert pentaglot("format", "out/a.granite", "old", cwd=tmp_path).stderr.count("reformatted") == 2


def test_patterns_from_above_apply_and_exclude_outranks_git(tmp_path):
    tree(tmp_path, dict.fromkeys(["src/a.k", "src/b.k", "src/c.k", "src/d.k", ".git/HEAD"], ""))
    tree(tmp_path, {".gitignore": "a.k\nb.k", "pentaglot.toml": 'exclude = ["!b.k", "src/c.k"]'})
    assert search(tmp_path / "src") == ["b.k", "d.k"]
    assert search(tmp_path / "src", exclude=["d.*"]) == ["b.k"]


def test_a_search_says_when_it_was_cut(tmp_path):
    limited = FolderSearch(str(tree(tmp_path, {f"{n}/a.k": "" for n in range(9)})), most_entries=11)
    assert (len(list(limited)), limited.was_cut) == (3, True)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_gitignore_means_what_git_says(tmp_path):
    folders = ["", "a/", "a/b/", "b/", "b/a/"]
    tree(tmp_path, {folder + name: "" for folder in folders for name in ("x.k", "y.sn")})
    patterns = ["a", "b/", "/a", "/x.k", "*.k", "a/b", "**/a/y.sn", "a/*", "b/**", "[xy].sn", "?.k", "*"]
    git = ["git", "-C", tmp_path, "-c", f"core.excludesFile={os.devnull}"]
    subprocess.run([*git, "init", "-q"], check=True)
    generator = random.Random(1)
    for _ in range(40):
        ignores = {
            f"{folder}.gitignore": "\n".join(
                generator.choice(["", "", "!"]) + pattern for pattern in generator.sample(patterns, 2)
            )
            for folder in ("", "a/")
        }
        tree(tmp_path, ignores)
        listed = subprocess.check_output([*git, "ls-files", "-o", "--exclude-standard"], text=True).split()
        assert search(tmp_path) == sorted(name for name in listed if ".gitignore" not in name), ignores
