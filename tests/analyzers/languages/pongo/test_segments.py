"""Programs of several chunks: segments find what the whole flow does, and edits leave nothing stale."""

import random
from contextlib import suppress

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_analyzers.diagnostics.rules import DIVISION_BY_ZERO
from pentaglot_analyzers.languages.pongo.semantics.flow import Flow
from pentaglot_analyzers.languages.pongo.semantics.segments import findings
from pentaglot_analyzers.text.source import Source

LINES = 700


def line(rng, at, dialect):
    name, far = f"v{at // 30 + rng.randrange(3)}", rng.randrange(LINES // 10)
    near = at // 10 + rng.randrange(-1, 2)
    jump = "if {} goto l{};" if dialect == "b1" else "{} thengoto l{};"
    if at % 10 == 0:
        return f"lbl l{at // 10};"
    common = [f"short {name};", f"println {name};", f"{name} = {at};", f"smash {name};", "", f"# {at}"]
    common += [f"short {name} = {at};", jump.format(f"{name} < {at}", near)]
    rare = [jump.format(f"{name} > 1", far), f"goto l{near + 2};", "smashall;", f"lbl l{far};", 'print "a']
    rare += [f"lbl l{far} = {at};", f"buff {name} = 2;", "println 1", jump.format("false", far), "goto none;"]
    return rng.choice(
        common if rng.random() < 0.95 else rare[:-1] if rng.random() < 0.9 else [rare[-1], "exit;"]
    )


def abandon(analysis, yield_points):
    left = [None] * yield_points
    with suppress(IndexError), cancellation_hook(left.pop):
        told(analysis)


def told(analysis):
    return [
        (d.rule, d.severity, d.span[1:], d.message, [(span[1:], text) for span, text in d.notes])
        for d in analysis.diagnostics
    ]


@pytest.mark.parametrize("dialect", ["classic", "b1"])
@pytest.mark.parametrize("seed", range(2))
def test_edits_give_what_a_fresh_and_whole_analysis_does(seed, dialect):
    rng = random.Random(seed)
    lines = [line(rng, at, dialect) for at in range(LINES)]
    analysis = Analysis(LANGUAGES["pongo"], Source(""), dialect=dialect)
    for _ in range(12):
        at = rng.randrange(len(lines))
        lines[at : at + rng.randrange(3)] = [line(rng, at + n, dialect) for n in range(rng.randrange(3))]
        source = Source("\n".join(lines))
        abandon(analysis.revised(source), rng.randrange(4))
        analysis = analysis.revised(source)
        model, unsolved, whole = analysis.model, Flow(analysis.model), Flow(analysis.model)
        assert len(model.chunks) > 1
        assert findings(model, unsolved) == (whole.unproven, whole.graph.unreachable_runs())
        assert "graph" not in vars(unsolved)
    assert told(analysis) == told(Analysis(LANGUAGES["pongo"], analysis.source, dialect=dialect)) != []


def test_a_label_in_another_chunk_is_a_constant_even_where_it_is_assigned():
    text = "".join(f"# {n}\n" for n in range(LINES)) + "zero = 1; println 1 / zero;"
    variable = Analysis(LANGUAGES["pongo"], Source(f"short zero;\n{text}"), dialect="b1")
    assert variable.diagnostics == []
    label = variable.revised(Source(f"lbl zero = 0;\n{text}"))
    assert DIVISION_BY_ZERO in [found.rule for found in label.diagnostics]
