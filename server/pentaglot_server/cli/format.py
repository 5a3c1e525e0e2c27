"""`pentaglot format`"""

from __future__ import annotations

import sys
from argparse import Namespace
from difflib import unified_diff

from pentaglot_analyzers.facts import Refusal
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.source import Source, apply_edits
from pentaglot_analyzers.wording import printable
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, WRONG_USAGE, UsageError, complain, emit, say
from pentaglot_server.cli.programs import Programs
from pentaglot_server.cli.saving import save


def execute(options: Namespace) -> int:
    programs = Programs(options)
    code = SUCCEEDED
    for loaded in programs:
        source = loaded.analysis.source
        try:
            formatted = apply_edits(source, format_edits(loaded.analysis))
        except Refusal as refusal:
            complain(loaded.analysis.rejections)
            say(f"left {source.path} alone: {refusal}")
            code = FAILED
            continue
        if formatted.text == source.text:
            continue
        if options.check or options.diff:
            code = FAILED
            if options.diff:
                _print_diff(source, formatted)
            say(f"would reformat {source.path}")
        else:
            try:
                save(loaded, formatted.text)
                say(f"reformatted {source.path}")
            except UsageError as error:
                programs.report(error)
    return WRONG_USAGE if programs.had_trouble else code


def _print_diff(old: Source, new: Source) -> None:
    for line in unified_diff(_lines(old), _lines(new), old.path, new.path):
        text = line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"
        emit(printable(text, keep="\t\r\n") if sys.stdout.isatty() else text)
    sys.stdout.flush()


def _lines(source: Source) -> list[str]:
    """Split as `patch` does: at line feeds only, which stay."""
    *whole, last = source.text.split("\n")
    return [line + "\n" for line in whole] + ([last] if last else [])
