"""`pentaglot format`: formatting in place, as a check or as a diff."""

from __future__ import annotations

import sys
from argparse import Namespace

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import counted, printable
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.text.files import Encoding
from pentaglot_analyzers.text.source import Source, apply_edits
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, WRONG_USAGE, UsageError, complain, emit, say
from pentaglot_server.cli.programs import Programs, print_program
from pentaglot_server.cli.progress import progress
from pentaglot_server.cli.saving import save
from pentaglot_server.cli.terminal.streams import is_terminal


def execute(options: Namespace) -> int:
    programs = Programs(options)
    code = SUCCEEDED
    unchanged = 0
    for loaded in programs:
        source = loaded.analysis.source
        try:
            formatted = apply_edits(source, format_edits(loaded.analysis))
        except RequestError as error:
            complain(loaded.analysis.compile_errors)
            say(f"left {source.path} alone: {error}")
            code = FAILED
            continue
        if programs.is_stdin and not (options.check or options.diff):
            print_program(formatted.text, loaded.encoding)
        elif formatted.text == source.text:
            unchanged += 1
        elif options.check or options.diff:
            code = FAILED
            if options.diff:
                _print_diff(source, formatted, loaded.encoding)
            say(f"would reformat {source.path}")
        else:
            try:
                save(source, loaded.encoding, formatted.text)
                if not options.quiet:
                    say(f"reformatted {source.path}")
            except UsageError as error:
                programs.report(error, source.path)
    if unchanged and not options.quiet and is_terminal(sys.stderr):
        say(f"{counted(unchanged, 'file')} already formatted")
    return WRONG_USAGE if programs.failures else code


def _print_diff(old: Source, new: Source, encoding: Encoding) -> None:
    from pentaglot_server.cli.diff import diff

    progress.clear()
    if is_terminal(sys.stdout):
        text = diff(old.path, old.text, new.text, Encoding("utf-8")).decode("utf-8", "replace")
        emit(printable(text, keep="\t\r\n"))
    else:
        sys.stdout.buffer.write(diff(old.path, old.text, new.text, encoding))
    sys.stdout.flush()
