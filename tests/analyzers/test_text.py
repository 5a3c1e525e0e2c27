import os
import subprocess
import sys
import unicodedata

import pytest

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.integers import parse_integer, wrap
from pentaglot_analyzers.base.messages import nearest_name
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.syntax.cache import UnitCache
from pentaglot_analyzers.syntax.lexer import Lexer
from pentaglot_analyzers.syntax.parser import Grammar
from pentaglot_analyzers.text.files import UnreadableFile, decode
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Position, Source
from support.fixtures import analyse

LEXER = Lexer({"NUMBER": "[0-9]+", "SIGN": r"[+()]"})
SUMS = Grammar("line: sum END\nsum: atom ('+' atom)*\natom: NUMBER | '(' sum ')'\n", ["NUMBER"], ["SIGN"])


def test_only_three_endings_end_a_line():
    source = Source("a\fb\u2028c\r\nd\re\n")
    assert source.lines == ["a\fb\u2028c", "d", "e", ""]
    assert (source.offset(Position(1, 99)), source.position(9)) == (8, Position(2, 0))


@pytest.mark.parametrize("data", [b"a\0b", b"\xff\xfea", b"\x81\x8d", "a".encode("utf-16-le")])
def test_what_is_not_text_is_refused(data):
    with pytest.raises(UnreadableFile, match="save it as UTF-8"):
        decode(data)


def test_a_broken_unit_keeps_its_text_and_says_what_could_follow():
    text = " 1 + (2 ? 3) "
    tree, problem = SUMS.parse(LEXER.tokens(text), "line")
    assert (
        "".join(token.prefix + token.text for token in tree.tokens()),
        problem.token.text,
        problem.expected,
    ) == (text, "?", {"+", ")"})


def test_deep_nesting_is_a_problem_and_no_crash():
    assert SUMS.parse(LEXER.tokens("(" * 5000 + "1" + ")" * 5000), "line").problem.too_deep


def test_an_edit_parses_only_what_it_touched_and_old_units_are_forgotten():
    parsed = []
    cache = UnitCache(lambda key: parsed.append(key) or key)
    for version in range(2000):
        cache.get_all(["same", f"edit {version}"])
    cache.get_all(["same", "edit 0"])
    assert (parsed.count("same"), parsed.count("edit 0")) == (1, 2)


def test_units_survive_a_few_edits_during_which_the_file_reads_otherwise():
    parsed = []
    cache = UnitCache(lambda key: parsed.append(key) or key)
    code, commented = list(range(100)), list(range(100, 200))
    for keys in (code, commented, [*commented, "typing"], code):
        assert cache.get_all(keys) == keys
    assert parsed == [*code, *commented, "typing"]


def test_a_huge_number_wraps_as_the_exact_one_would():
    exact = (10**100_000 - 1) // 9 * 7
    assert wrap(parse_integer("-" + "7" * 100_000), 64) == wrap(-exact, 64)
    assert parse_integer("1" + "0" * 100_000) > 2**128
    assert parse_integer("0" * 100_000 + "12") == 12


@pytest.mark.parametrize(
    ("typed", "meant"), [("agian", "again"), ("I", "i"), ("j", None), ("totl", "total"), ("other", None)]
)
def test_nearest_name(typed, meant):
    assert nearest_name(typed, ["i", "again", "total"]) == meant


def test_the_cap_keeps_the_most_severe_and_says_so():
    hints = "".join(f":>1,v{n}\n" for n in range(limits.DIAGNOSTICS_PER_FILE + 10))
    *kept, last = report(analyse("granite", hints + ":!nothing"))
    assert (len(kept), kept[-1].severity) == (limits.DIAGNOSTICS_PER_FILE, Severity.ERROR)
    assert (last.code, "511" in last.message) == ("too-many-diagnostics", True)


def test_a_comment_silences_its_line_or_the_next():
    text = """
        :@a:0 pentaglot-ignore unused-label
        :0 pentaglot-ignore unused-variable, unused-label
        :@b:>1,x
        :@c:> pentaglot-ignore unused-label,y:!y
    """
    assert [found.span.text for found in report(analyse("granite", text))] == ["c"]


def test_parso_stays_whole_for_others_in_the_process():
    script = "import pentaglot_analyzers.syntax.parser, parso; print(parso.parse('x = 1').children[0].type)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "expr_stmt\n"


@pytest.mark.skipif(os.name == "nt", reason="imitates macOS with POSIX paths")
@pytest.mark.parametrize("ignores_case", [True, False])
def test_a_file_keeps_one_identity_where_case_and_the_form_of_accents_are_ignored(monkeypatch, ignores_case):
    names = ["/", "/Home", "/Home/Zoë.kh"]

    def lstat(path):
        fold = (lambda name: unicodedata.normalize("NFD", name.lower())) if ignores_case else str
        if fold(path) not in (known := list(map(fold, names))):
            raise FileNotFoundError
        return os.stat_result((0, known.index(fold(path)) + 1, 1, 1, 0, 0, 0, 0, 0, 0))

    spellings = ["/Home/Zoë.kh", "/Home/zoë.kh", "/Home/Zoe\u0308.kh"]
    with monkeypatch.context() as patch:
        patch.setattr(os, "lstat", lstat)
        keys = list(map(file_identity, spellings))
        names.pop()
        once_deleted = list(map(file_identity, spellings))
    assert (len(set(keys)), once_deleted) == (1 if ignores_case else 3, keys)
