"""An edit that adds or drops a balanced statement carries the flow over, and that equals a fresh one."""

import random

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.languages.knl.semantics import flow
from pentaglot_analyzers.text.source import Source

BALANCED = ["a @ 1 + a $;", "print b;", "x @ a $;", "y @ a $;"]
ACTIVE = [
    *("var a;", "var b;", "1;", "+;", "label x;", "label y;", "goto x;", "goto y;", "goto a;", "goto 7;"),
    *("then", "end", "if a @ then", "if b @; goto x; end", "end else then", "end else", "var;", "goto 12;"),
]


def test_carried_states_are_those_of_a_fresh_analysis(monkeypatch):
    chance, solved, solve, carried = random.Random(1), [], flow.solve, 0
    monkeypatch.setattr(flow, "solve", lambda *given: solved.append(solve(*given)))
    for _ in range(60):
        lines = chance.choices(ACTIVE + BALANCED, k=chance.randrange(1, 16))
        analysis = Analysis(LANGUAGES["knl"], Source(""))
        for _ in range(8):
            at = chance.randrange(len(lines) + 1)
            lines[at : at + (chance.random() < 0.3)] = [
                chance.choice(chance.choice([BALANCED] * 4 + [ACTIVE]))
            ]
            analysis = analysis.revised(Source("\n".join(lines)))
            solved.clear()
            states = analysis.model.flow.before
            carried += not solved
            assert states == Analysis(LANGUAGES["knl"], analysis.source).model.flow.before
    assert carried > 150
