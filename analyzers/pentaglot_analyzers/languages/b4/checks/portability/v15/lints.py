"""All that the 1.5 reference compiler rejects or compiles wrongly."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.checks.portability.v15 import names, size, values
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import code_lines
from pentaglot_analyzers.languages.b4.checks.portability.v15.statements import flaws
from pentaglot_analyzers.languages.b4.checks.portability.v15.steps import Steps
from pentaglot_analyzers.languages.b4.semantics.model import Model


def findings(model: Model) -> Iterator[Diagnostic]:
    lines = code_lines(model)
    taken = set(re.findall(r"part\d+", model.source.text))
    free_names = (name for number in count(1) if (name := f"part{number}") not in taken)
    for code in cancellable(lines.values(), 32):
        for clause, flaw in flaws(code):
            if flaw.advice:
                yield code.warning(flaw)
            elif edit := Steps(code, free_names).edit(clause):
                advice = "Work it out in steps" if "\n" in edit.text else f"Write `{edit.text}`"
                yield unportable(code.span(flaw.node), flaw.behaviour, advice, edit)
            else:
                yield code.warning(flaw._replace(advice="Put the parts in variables first"))
            break
    for check in (values, names, size):
        yield from check.findings(model, lines)
