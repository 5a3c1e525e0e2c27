"""`pentaglot check`: diagnostics as text, JSON or SARIF, and safe fixes."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import counted
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, WRONG_USAGE, UsageError, emit, say
from pentaglot_server.cli.programs import Loaded, Programs, print_program
from pentaglot_server.cli.terminal.streams import has_colour
from pentaglot_server.rendering import render, shown_path


def execute(options: Namespace) -> int:
    programs = Programs(options, with_includers=options.includers)
    found: dict[object, Diagnostic] = {}
    included: set[str] = set()
    files = 0
    for loaded in programs:
        files += 1
        analysis = _fixed(loaded, programs, options.quiet) if options.fix else loaded.analysis
        if options.fix and programs.is_stdin:
            print_program(analysis.source.text, loaded.encoding)
        # Headers come last. What an includer found in one is better founded than what it shows alone.
        if file_identity(analysis.source.path) not in included:
            real_paths = {source: file_identity(source.path) for source in analysis.model.sources}
            included.update(path for source, path in real_paths.items() if source is not analysis.source)
            tried = _with_trial(analysis) if options.run else None
            for diagnostic in report(analysis, loaded.settings.severities, tried):
                span = diagnostic.span
                found.setdefault((real_paths[span.source], span.start, diagnostic.message), diagnostic)
    diagnostics = list(found.values())
    with redirect_stdout(sys.stderr if options.fix and programs.is_stdin else sys.stdout):
        _write(diagnostics, options.format, programs.failures)
    if options.format in ("text", "concise") and files and not options.quiet:
        say(_summary(diagnostics, files))
    if programs.failures:
        return WRONG_USAGE
    if options.exit_zero:
        return SUCCEEDED
    failing = Severity.WARNING if options.strict else Severity.ERROR
    return FAILED if any(diagnostic.severity <= failing for diagnostic in diagnostics) else SUCCEEDED


def _with_trial(analysis: Analysis) -> list[Diagnostic]:
    from pentaglot_interpreters.trial.input_file import read_input
    from pentaglot_interpreters.trial.trial import try_out

    return try_out(analysis, read_input(analysis.source.path)).merged_with(analysis.deep_diagnostics)


def _fixed(loaded: Loaded, programs: Programs, is_quiet: bool) -> Analysis:
    from pentaglot_server.cli.saving import save

    try:
        fixed, count = apply_safe_fixes(loaded.analysis, loaded.settings.severities)
    except RequestError as error:
        say(f"left {loaded.analysis.source.path} alone: {error}")
        return loaded.analysis
    if count and not programs.is_stdin:
        try:
            save(loaded.analysis.source, loaded.encoding, fixed.source.text)
        except UsageError as error:
            programs.report(error, loaded.analysis.source.path)
            return loaded.analysis
    if count and not is_quiet:
        say(f"fixed {counted(count, 'problem')} in {fixed.source.path}")
    return fixed


def _write(diagnostics: Sequence[Diagnostic], output_format: str, failures: Mapping[str, str]) -> None:
    if output_format == "text":
        emit("".join(render(diagnostic, colour=has_colour(sys.stdout)) for diagnostic in diagnostics))
    elif output_format == "concise":
        emit(
            "".join(
                render(found, colour=has_colour(sys.stdout)).partition("\n")[0] + "\n"
                for found in diagnostics
            )
        )
    elif output_format == "json":
        emit(json.dumps([_record(diagnostic) for diagnostic in diagnostics], indent=2) + "\n")
    else:
        from pentaglot_server.cli.sarif import sarif_log

        emit(json.dumps(sarif_log(diagnostics, failures), indent=2) + "\n")
    sys.stdout.flush()


def _record(diagnostic: Diagnostic) -> dict[str, object]:
    span = diagnostic.span
    return {
        "file": shown_path(span.source.path),
        "line": span.line + 1,
        "column": span.column + 1,
        "end_line": span.end_line + 1,
        "end_column": span.end_column + 1,
        "severity": diagnostic.severity.label,
        "code": diagnostic.code,
        "message": diagnostic.message,
    }


def _summary(diagnostics: Sequence[Diagnostic], files: int) -> str:
    counts = Counter(diagnostic.severity for diagnostic in diagnostics)
    parts = [counted(counts[severity], severity.label) for severity in sorted(counts)]
    fixable = sum(any(fix.safe for fix in diagnostic.fixes) for diagnostic in diagnostics)
    advice = f"; --fix can mend {fixable}" if fixable else ""
    return f"{', '.join(parts) or 'no problems'} in {counted(files, 'file')}{advice}"
