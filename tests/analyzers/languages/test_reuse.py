"""What is reused after an edit gives the same diagnostics as a first analysis, in programs of many chunks."""

import random
import re
from contextlib import suppress
from itertools import count

import pytest
from benchmarks.large_programs import large_program

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_analyzers.text.source import Source

LINES = {
    "knl": ["", "1", "+", "end", "then", "var total20;", "goto loop15;", "goto loop40;", "label total30;"],
    "b4": ["", "global u16 spare = 1", "global array big = (u16,50000)[]", "part20(1)", "  return 1", "###"],
}


class Abandoned(Exception):
    pass


def found(analysis):
    return repr(analysis.diagnostics)


def edited(lines, language, chance):
    lines, at = lines.copy(), chance.randrange(len(lines))
    match chance.randrange(6):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, chance.choice(LINES[language]))
        case 2:
            lines[at:at] = lines[chance.randrange(len(lines)) :][:30]
        case 3:
            at = chance.choice([n for n, line in enumerate(lines) if re.search("goto|label|def|var", line)])
            lines[at] = re.sub(r"\d+", str(chance.randrange(10, 60)), lines[at], count=1)
        case _:
            lines[at] = re.sub(r"\d+", str(chance.randrange(10, 60)), lines[at], count=1)
    return lines


def abandon_after(yields):
    seen = count()

    def hook():
        if next(seen) == yields:
            raise Abandoned

    return cancellation_hook(hook)


@pytest.mark.parametrize("language", LINES)
def test_edits_and_abandoned_analyses_leave_nothing_stale(language):
    chance, codes = random.Random(1), set()
    lines = original = large_program(language, 400).text.split("\n")
    analysis = Analysis(LANGUAGES[language], Source("\n".join(lines)))
    for _ in range(20):
        with suppress(Abandoned), abandon_after(chance.randrange(3)):
            found(analysis.revised(Source("\n".join(edited(lines, language, chance)))))
        lines = edited(chance.choice([lines, original]), language, chance)
        analysis = analysis.revised(Source("\n".join(lines)))
        assert found(analysis) == found(Analysis(LANGUAGES[language], analysis.source))
        codes.update(diagnostic.rule.code for diagnostic in analysis.diagnostics)
    assert len(codes) > 3
