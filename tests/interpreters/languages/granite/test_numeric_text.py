"""Text that is an integer stays as written, as `007` does, until it is calculated with."""

import pytest

from support.fixtures import analyse
from support.running import run_all_ways


@pytest.mark.parametrize(
    ("text", "typed", "lines"),
    [
        (":>1,b:*0,b,b:*1,b,b:!b", "", "101"),
        (":>007,a:!a:%a,b:!b", "", "007 007"),
        (":>+5,a:>-0,b:!a:!b:*a,b,c:!c", "", "+5 -0 +5-0"),
        (":>1,a:*00,a,b:!b:*a,+02,b:!b", "", "001 1+02"),
        (":>007,a:^a:!a:>007,a:va:!a", "", "8 6"),
        (":>010,a:aa,a,b:!b:sa,01,b:!b:ma,a,b:!b:da,a,b:!b:!a", "", "20 9 100 1 010"),
        (":>007,a:&a,b:!b:>0x7,a:&a,b:!b", "", "1 0"),
        (":>007,a:>+7,b:=same,a,b:!b:@same:=end,a,7:!b:@end:!a", "", "007"),
        (":>09,a:>010,b:-less,a,b:!a:@less:+more,b,a:!a:@more:!b", "", "010"),
        (":?a:!a:?a:^a:!a", "042\n+01\n", "? 042 0422"),
        (":>x,a:>x,b:=same,a,b:!b:@same:=end,a,0:!a:@end", "", "x"),
    ],
)
def test_numeric_text_is_kept(text, typed, lines):
    outcome = run_all_ways(analyse("granite", text), typed)
    assert (outcome.ending, outcome.stdout.split()) == ("finished", lines.split())


def test_dividing_by_a_padded_zero_fails():
    assert run_all_ways(analyse("granite", ":?z:d1,z,z"), "00\n").ending == "division-by-zero"
