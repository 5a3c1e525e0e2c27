"""The second stage of a check: the deep checks, and the trial run."""

from __future__ import annotations

from collections.abc import Hashable

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_interpreters.registry import lowering_of
from pentaglot_interpreters.trial.input_file import input_path, read_input
from pentaglot_server.lsp.dispatch.garbage import vacate_arenas
from pentaglot_server.lsp.dispatch.scheduler import Cancelled
from pentaglot_server.lsp.state.documents import disk_stamp
from pentaglot_server.lsp.state.slow_results import SlowResults
from pentaglot_server.lsp.state.workspace import AnalysedFile

_NO_TRIAL = "no trial"


def is_due(program: AnalysedFile, may_run: bool) -> bool:
    return program.slow is None or program.slow.conditions != _conditions(program, may_run)


def check_slowly(program: AnalysedFile, may_run: bool) -> None:
    """Sets the program's `slow` results. A fault of ours leaves the quick ones, and is not repeated."""
    conditions = _conditions(program, may_run)
    try:
        program.slow = _results(program, conditions)
    except Cancelled:
        raise
    except Exception:
        program.slow = SlowResults(conditions, program.reported(program.analysis.diagnostics))
        raise


def _conditions(program: AnalysedFile, may_run: bool) -> Hashable:
    is_open = program.text.uri is not None
    if may_run and is_open and program.is_runnable and program.settings.trial_run is not False:
        return disk_stamp(input_path(program.text.path))
    return _NO_TRIAL


def _deep(program: AnalysedFile) -> list[Diagnostic]:
    deep = program.deep
    vacate_arenas()
    return deep


def _results(program: AnalysedFile, conditions: Hashable) -> SlowResults:
    if conditions == _NO_TRIAL:
        return SlowResults(conditions, program.reported(_deep(program)))
    # These bring in the code generator, which the first diagnostics should not wait for.
    from pentaglot_interpreters.trial.live import live_values
    from pentaglot_interpreters.trial.trial import try_out

    lowering_of(program.analysis.language)  # Imported now, its code does not lie among the checks' garbage.
    deep = _deep(program)
    analysis, given = program.scratch(), read_input(program.text.path)
    trial = try_out(analysis, given)
    values = live_values(analysis, given, trial) if program.settings.live_values else []
    del analysis
    vacate_arenas()
    return SlowResults(conditions, program.reported(trial.merged_with(deep)), trial.findings, values, given)
