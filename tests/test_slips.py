"""The recall benchmark's programs are correct, and its slips are what they claim to be."""

import pytest
from benchmarks.slips.__main__ import complaints
from benchmarks.slips.making import slips
from benchmarks.slips.programs import HALVES, samples

TUNING = samples("tuning")


@pytest.mark.parametrize("sample", [sample for half in HALVES for sample in samples(half)], ids=str)
def test_a_program_prints_what_it_should(sample):
    run = sample.run(sample.analysis())
    assert (run.outcome, run.output) == ("finishes", sample.beside(".out"))


@pytest.mark.parametrize("sample", TUNING, ids=str)
def test_a_correct_program_gets_no_error_or_warning(sample):
    found = complaints(sample.analysis(), with_trial=True)
    assert [(each.span.line + 1, each.message) for each in found] == []


@pytest.mark.parametrize("sample", {sample.language.id: sample for sample in TUNING}.values(), ids=str)
def test_slips_are_seeded_and_change_one_line(sample):
    analysis = sample.analysis()
    made = slips(analysis, 30, seed=1)
    assert made[:10] == slips(analysis, 10, seed=1) != slips(analysis, 10, seed=2)
    assert {"wrong name", "wrong operator", "swapped operands", "dropped line"} <= {
        slip.kind for slip in made
    }
    for slip in made:
        pairs = zip(analysis.source.lines, slip.text.split("\n"), strict=True)
        assert [line for line, (old, new) in enumerate(pairs) if old != new] == [slip.line]
