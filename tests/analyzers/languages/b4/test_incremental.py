import random

import pytest

from pentaglot_analyzers.text.source import Source
from support.fixtures import analyse, clean

PROGRAM = clean("""
    struct point
      u16 x
    const u16 SIZE = 4
    global array points = (point,SIZE)[]
    sig count() -> u16
    def first() -> u16
      global u16 calls = 1
      let point p = points[0]
      return p.x + count()
    def count() -> u16
      {top:}
      return points.len() + calls
    def table() -> u16
      return #~table#
    let u16 n = first()
    while n < SIZE
      n++
    ### table:
    1
    ~table
    ###
    """)


def edited(analysis, old, new):
    assert old in analysis.source.text
    return analysis.revised(Source(analysis.source.text.replace(old, new), analysis.source.path))


def checked_again(before, after):
    """The first line of each chunk whose unit was not kept."""
    kept = {id(unit) for _, unit in before.model.units}
    return [after.source.lines[line] for line, unit in after.model.units if id(unit) not in kept]


def test_an_edit_in_a_function_checks_only_that_function():
    before = analyse("b4", PROGRAM)
    assert before.compile_errors == []
    after = edited(before, "  let point p", "  // moves all below\n  let point p")
    assert checked_again(before, after) == ["def first() -> u16"]
    assert after.model.data[0][1] is before.model.data[0][1]


def test_a_changed_declaration_checks_its_users_again():
    before = analyse("b4", PROGRAM)
    assert before.compile_errors == []
    after = edited(before, "global u16 calls", "global u32 calls")
    assert checked_again(before, after) == ["def first() -> u16", "def count() -> u16"]
    assert [found.code for found in after.compile_errors] == ["invalid-type"]


def test_an_edit_in_data_checks_no_code():
    before = analyse("b4", PROGRAM)
    assert before.compile_errors == []
    assert checked_again(before, edited(before, "\n1\n", "\n2\n")) == []


def facts(analysis):
    found = [
        (d.code, d.span[1:], d.message, [note.span[1:] for note in d.notes]) for d in analysis.diagnostics
    ]
    return found, analysis.model.mentions(), list(analysis.model.blocks())


@pytest.mark.parametrize("seed", range(10))
def test_any_edits_equal_a_fresh_analysis(seed):
    chance = random.Random(seed)
    analysis = analyse("b4", PROGRAM)
    for _ in range(25):
        lines = analysis.source.lines.copy()
        at = chance.randrange(len(lines))
        other = chance.choice(PROGRAM.splitlines())
        lines[at : at + 1] = chance.choice(
            [[], [other, lines[at]], [lines[at].replace("u16", "s16")], [lines[at][:-1]], ["  " + lines[at]]]
        )
        source = Source("\n".join(lines), analysis.source.path)
        analysis = analysis.revised(source)
        assert facts(analysis) == facts(type(analysis)(analysis.language, source))
