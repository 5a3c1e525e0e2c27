"""Each code's examples, our own example programs, and the docs that come from the code."""

import re
import runpy

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES, all_rules
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.report import report
from support.fixtures import analyse
from support.running import EXAMPLES, ROOT, finish, start

WITH_EXAMPLES = [rule for rule in all_rules().values() if rule.wrong]


@pytest.mark.parametrize("rule", WITH_EXAMPLES, ids=lambda rule: rule.code)
def test_wrong_raises_the_code_and_right_raises_nothing(rule):
    assert rule.code in [found.code for found in report(analyse(rule.languages[0], rule.wrong))]
    assert report(analyse(rule.languages[0], rule.right)) == []


def test_no_code_has_two_records():
    for language in LANGUAGES.values():
        for code, rule in language.rules().items():
            assert (rule.summary, rule.why) == (all_rules()[code].summary, all_rules()[code].why)


def test_every_rule_is_reported_somewhere():
    files = [path for top in ("analyzers", "interpreters", "server") for path in (ROOT / top).rglob("*.py")]
    used = set(re.findall(r"rules\.([A-Z_]+)", "".join(path.read_text(encoding="utf-8") for path in files)))
    assert {code.upper().replace("-", "_") for code in all_rules()} - used == set()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.path.name)
def test_examples_are_clean_and_formatted(example):
    analysis = example.analysis()
    assert report(analysis) == []
    assert format_edits(analysis) == []


@pytest.mark.parametrize(
    "example", [e for e in EXAMPLES if e.path.stem == "hello"], ids=lambda e: e.path.name
)
def test_each_language_says_hello(example):
    outcome = finish(*start(example.analysis()))
    assert (outcome.ending, "hello" in outcome.stdout.lower()) == ("finished", True)


def test_generated_docs_are_current():
    pages = runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python scripts/generate_docs.py"


def test_links_in_the_docs_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
        prose = re.sub(r"(?s)```.*?```|`[^`\n]*`|\\\[", "", page.read_text(encoding="utf-8"))
        for target in re.findall(r"\[[^\]]*\]\((?!https?:)([^)#]+)", prose):
            assert (page.parent / target).exists(), (page.name, target)
