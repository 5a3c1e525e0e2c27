"""Monstrous input gets a result or a clear refusal, under a cap on memory and time."""

import os

import pytest

from pentaglot_analyzers.base import limits
from support.command import pentaglot

DEEP = 200_000
HUGE = "9" * 100_000
REFUSED = {
    "brackets.pgo": (f"println {'(' * DEEP}1{')' * DEEP};", "nested"),
    "brackets.k": (f"var a; a{'[' * DEEP}0{']' * DEEP};", "nested"),
    "brackets.b4": (f"var u16 a {'a[' * DEEP}0{']' * DEEP}", "nested"),
    "signs.pgo": (f"println (1) + {'!' * DEEP}1;", "nested"),
    "number.pgo": (f"println ({HUGE});", "overflow"),
    "number.k": (f"{HUGE};", "error"),
    "number.b4": (f"var u16 a {HUGE}", "overflow"),
    "number.granite": (f":>{HUGE},x:^x", "invalid-type"),
    "doubling.granite": (":>ab,s:@again:*s,s,s:<again", "limit-exceeded"),
    "doubling.sn": ("14 01 ab\n01 01\n30 01 01\n20 01\n", "limit-exceeded"),
    "recursion.granite": (":@f:#:<f", "stack-overflow"),
    "recursion.b4": ("def f()\n  f()\nf()\n", "stack-overflow"),
    "pushing.k": ("label top; 1; goto top;", "stack-overflow"),
    "memory.k": ("#allocate 999999\n1;", "limit"),
    "folder.k": ('#include "."\n', "folder"),
}


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.slow
def test_refused_with_a_place_and_a_short_message(tmp_path, name):
    text, words = REFUSED[name]
    (tmp_path / name).write_text(text)
    done = pentaglot("run", name, cwd=tmp_path)
    assert (done.returncode, done.stderr.startswith(f"{name}:"), words in done.stderr) == (1, True, True)
    assert len(done.stderr) < 1000


def test_a_huge_snowflake_number_wraps(tmp_path):
    (tmp_path / "a.sn").write_text(f"12 01 {HUGE}\n03 00 01\n")
    assert pentaglot("run", tmp_path / "a.sn").stdout == "-1\n"


@pytest.mark.skipif(os.name != "posix", reason="needs a device")
def test_a_device_is_never_read(tmp_path):
    (tmp_path / "a.k").write_text('#include "/dev/zero"\n')
    assert "not a regular file" in pentaglot("check", tmp_path).stdout
    assert "not a regular file" in pentaglot("run", "--language", "knl", "/dev/zero").stderr


def test_a_file_past_the_limit(tmp_path):
    (tmp_path / "a.sn").write_bytes(b"\n" * (limits.FILE_BYTES + 1))
    done = pentaglot("check", tmp_path)
    assert (done.returncode, "limit of 16 MiB" in done.stderr) == (2, True)
