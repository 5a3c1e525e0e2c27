import codecs
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support.command import pentaglot


def files(folder, **texts):
    for name, text in texts.items():
        path = folder / name.replace("__", "/").replace("_", ".")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def found(folder, *arguments):
    records = json.loads(pentaglot("check", "--format", "json", *arguments, cwd=folder).stdout)
    return [(record["file"].replace(os.sep, "/"), record["code"], record["severity"]) for record in records]


def test_json_counts_characters_from_one(tmp_path):
    done = pentaglot("check", "a.granite", "--format", "json", cwd=files(tmp_path, a_granite=":0 😀:<end"))
    assert done.returncode == 1
    assert json.loads(done.stdout) == [
        {
            "file": "a.granite",
            "line": 1,
            "column": 7,
            "end_line": 1,
            "end_column": 10,
            "severity": "error",
            "code": "undefined-label",
            "message": "There is no label `end`. Define it with `:@end`.",
        }
    ]


def test_text_shows_the_other_place_too(tmp_path):
    done = pentaglot("check", ".", cwd=files(tmp_path, a_granite=":@a\n:@a\n"))
    assert done.stdout == (
        "a.granite:2:3: error: There is already a label `a`, on line 1. Rename one of the two."
        " [duplicate-label]\n    2 | :@a\n      |   ^\n"
        "a.granite:1:3: note: The first one is here.\n    1 | :@a\n      |   ^\n"
    )
    assert done.stderr == "pentaglot: 1 error in 1 file\n"


def test_warnings_fail_only_when_strict(tmp_path):
    files(tmp_path, a_granite=":> 1,x:!x")
    assert pentaglot("check", tmp_path).returncode == 0
    assert pentaglot("check", "--strict", tmp_path).returncode == 1


def test_folders_are_walked_and_an_unreadable_file_does_not_stop_the_rest(tmp_path):
    files(tmp_path, a_granite=b"\0\1", deep__b_granite=":q", _git__c_granite=":q", notes_txt=":q")
    assert found(tmp_path, ".") == [("deep/b.granite", "syntax-error", "error")]
    assert pentaglot("check", tmp_path).returncode == 2


def test_a_header_is_reported_once(tmp_path):
    files(tmp_path, a_k='#include "h.kh"\n', b_k='#include "h.kh"\n', h_kh="goto nowhere;\n")
    assert [entry for entry in found(tmp_path, ".") if entry[2] == "error"] == [
        ("h.kh", "undefined-label", "error")
    ]


def test_settings_change_severities_but_not_what_the_language_rejects(tmp_path):
    settings = '[severities]\nunused-label = "error"\nunused-variable = "off"\nsyntax-error = "off"\n'
    files(tmp_path, pentaglot_toml=settings, sub__a_granite=":@a:>1,x", sub__b_granite=":q")
    assert found(tmp_path, "sub") == [
        ("sub/a.granite", "unused-label", "error"),
        ("sub/b.granite", "syntax-error", "error"),
    ]


def test_dialect_flag_beats_the_settings_file_which_beats_the_default(tmp_path):
    files(tmp_path, pentaglot_toml='[dialects]\nknl = "0.2"\n', a_k='print "a";')
    assert pentaglot("run", tmp_path / "a.k", "--default-dialect", "0.1").stdout == "a"
    assert pentaglot("run", tmp_path / "a.k", "--dialect", "0.1").stdout == "a\n"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("[severities", "is ignored"),
        ('[severities]\nunused-lable = "off"', "Did you mean `unused-label`?"),
        ("[dialects]\nknl = 3", "must be 0.1, 0.2 or auto"),
        ("dialects = 1", "must be a table"),
        ("[inlayhints]", "Did you mean `inlayHints`?"),
    ],
)
def test_a_bad_setting_gives_one_message_and_the_defaults(tmp_path, settings, words):
    done = pentaglot("check", files(tmp_path, pentaglot_toml=settings, a_granite=":~", b_granite=":~"))
    assert (done.returncode, done.stderr.count(words)) == (0, 1)


def test_sarif(tmp_path):
    files(tmp_path, **{"my file_granite": ":@again:<agian"})
    log = json.loads(pentaglot("check", ".", "--format", "sarif", cwd=tmp_path).stdout)
    (run,) = log["runs"]
    (result,) = run["results"]
    assert (log["version"], result["level"]) == ("2.1.0", "error")
    assert (
        [rule["id"] for rule in run["tool"]["driver"]["rules"]] == [result["ruleId"]] == ["undefined-label"]
    )
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20file.granite"},
        "region": {"startLine": 1, "startColumn": 10, "endLine": 1, "endColumn": 15},
    }
    assert result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"] == {"text": "again"}


def test_fix_applies_safe_fixes_only_and_keeps_the_encoding(tmp_path):
    files(tmp_path, a_granite="\u00a0:0 café\r\n:@again:<agian\r\n".encode("cp1252"))
    assert found(tmp_path, "--fix", ".") == [("a.granite", "undefined-label", "error")]
    assert (tmp_path / "a.granite").read_bytes() == " :0 café\r\n:@again:<agian\r\n".encode("cp1252")


@pytest.mark.parametrize(
    ("mark", "codec"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "cp1252")],
)
def test_format_keeps_the_encoding_and_each_line_ending(tmp_path, mark, codec):
    files(tmp_path, a_granite=mark + " :>é, x\r\n :! x\n :~".encode(codec))
    assert pentaglot("format", tmp_path).returncode == 0
    assert (tmp_path / "a.granite").read_bytes() == mark + ":>é,x\r\n:!x\n:~\r\n".encode(codec)
    assert os.listdir(tmp_path) == ["a.granite"]


def test_check_and_diff_write_nothing(tmp_path):
    files(tmp_path, a_granite=" :~\n")
    assert pentaglot("format", "--check", tmp_path).returncode == 1
    assert pentaglot("format", "--diff", ".", cwd=tmp_path).stdout.endswith("@@ -1 +1 @@\n- :~\n+:~\n")
    assert (tmp_path / "a.granite").read_text() == " :~\n"


def test_format_leaves_a_file_with_syntax_errors_alone(tmp_path):
    done = pentaglot("format", files(tmp_path, a_granite=" :~\n:q\n"))
    assert (done.returncode, (tmp_path / "a.granite").read_text()) == (1, " :~\n:q\n")
    assert "syntax error on line 2" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_format_writes_through_a_link_and_keeps_the_mode(tmp_path):
    real, link = files(tmp_path, real_txt=" :~\n") / "real.txt", tmp_path / "link.granite"
    real.chmod(0o750)
    link.symlink_to(real)
    pentaglot("format", link)
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, ":~\n", 0o750)


def test_explain():
    assert "    :> 10,x:!x\n\nRight:\n\n    :>10,x:!x\n" in pentaglot("explain", "padded-number").stdout
    assert "unused-label " in pentaglot("explain").stdout
    done = pentaglot("explain", "paded-number")
    assert (done.returncode, "Did you mean `padded-number`?" in done.stderr) == (2, True)


def test_version_and_help():
    assert pentaglot("--version").stdout.startswith("pentaglot 0.")
    assert "Blizzard 4 (.b4); dialects classic, 1.5" in pentaglot("--help").stdout


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("name", ["a.granite", 'my "own" é.granite'])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_the_diff_applies(tmp_path, name, codec, ending):
    (tmp_path / name).write_bytes(f" :>é, x{ending}:!x".encode(codec))
    diff = pentaglot("format", "--diff", name, cwd=tmp_path).stdout.encode("utf-8", "surrogateescape")
    subprocess.run(["patch", "-p0"], input=diff, cwd=tmp_path, check=True)
    assert (tmp_path / name).read_bytes() == f":>é,x{ending}:!x{ending}".encode(codec)


@pytest.mark.parametrize("flag", ["--dialect", "--default-dialect"])
def test_a_dialect_is_for_the_files_whose_language_has_it(tmp_path, flag):
    files(tmp_path, a_granite=":~", b_k="print 1;", c_pgo="println 1;")
    assert pentaglot("check", tmp_path, flag, "0.2").stderr == "pentaglot: no problems in 3 files\n"
    done = pentaglot("check", tmp_path, flag, "9")
    assert (done.returncode, done.stderr.count("no dialect 9")) == (2, 1)


def test_the_pre_commit_hook_fails_when_a_changed_or_deleted_header_breaks_an_includer(tmp_path):
    hooks = (Path(__file__).parents[3] / ".pre-commit-hooks.yaml").read_text()
    flags = re.search("entry: pentaglot check(.*)", hooks)[1].split()
    files(tmp_path, src__a_k='#include "../g.kh"\ngoto go;\n', g_kh='#include "h.kh"\n', other_k="goto no;")
    files(tmp_path, h_kh="label go;\n")
    assert pentaglot("check", *flags, "h.kh", cwd=tmp_path).returncode == 0
    assert pentaglot("check", *flags, cwd=tmp_path).returncode == 0
    files(tmp_path, h_kh="label gone;\n")
    assert ("src/a.k", "undefined-label", "error") in found(tmp_path, *flags, "h.kh")
    (tmp_path / "h.kh").unlink()
    assert ("g.kh", "missing-include", "error") in found(tmp_path, *flags)


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_sarif_as_code_scanning_wants_it(tmp_path):
    files(tmp_path, real__a_granite=":<{0}", binary_granite=b"\0")
    (tmp_path / "link.granite").symlink_to("real/a.granite")
    named = tmp_path / "link.granite", "binary.granite"
    (run,) = json.loads(pentaglot("check", *named, "--format", "sarif", cwd=tmp_path).stdout)["runs"]
    (result,), (rule,), (invocation,) = run["results"], run["tool"]["driver"]["rules"], run["invocations"]
    assert result["message"]["text"].startswith("There is no label `{{0}}`.")
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "real/a.granite"}
    assert "Wrong (Granite)" in rule["help"]["text"]
    (failure,) = invocation["toolExecutionNotifications"]
    assert (invocation["executionSuccessful"], "binary.granite" in failure["message"]["text"]) == (
        False,
        True,
    )
