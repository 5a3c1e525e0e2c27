"""`pentaglot show`: a program's listing."""

from __future__ import annotations

import sys
from argparse import Namespace

from pentaglot_analyzers.base.messages import printable
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, emit
from pentaglot_server.cli.programs import load_runnable


def execute(options: Namespace) -> int:
    analysis = load_runnable(options)
    if analysis is None:
        return FAILED
    listing = analysis.listing()
    emit(printable(listing, keep="\t\n") if sys.stdout.isatty() else listing)
    return SUCCEEDED
