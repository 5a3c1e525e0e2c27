"""Holds the abstract interpreter's reports against runs of generated programs."""

from random import Random

from support.fixtures import analyse
from support.running import finish, start


def check_reports_come_true(language, generate, count=250):
    """`generate` makes a program with no input from a Random. Only an earlier failure excuses a report."""
    random, confirmed = Random(1), 0
    for _ in range(count):
        text = generate(random)
        analysis = analyse(language, text)
        added = [found for found in analysis.deep_diagnostics if found not in analysis.diagnostics]
        if not added:
            continue
        outcome = finish(*start(analysis), max_steps=3000)
        happened = {*outcome.warnings, (outcome.line, outcome.ending)}
        for found in added:
            if found.code == "endless-loop":
                is_true = outcome.ending == "limit"
            else:
                is_true = (found.span.line + 1, found.code) in happened
            assert is_true or outcome.ending not in ("finished", "limit"), (text, found.message, outcome)
            confirmed += is_true
    assert confirmed > count // 5
