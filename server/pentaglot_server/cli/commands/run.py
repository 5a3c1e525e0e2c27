"""`pentaglot run`: a run of one program on the standard streams."""

from __future__ import annotations

import gc
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from pentaglot_analyzers.diagnostics import rules
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import NATIVE_AFTER, UNLIMITED, Executor, ExitReason, out_of_memory
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.registry import lower, panel_of
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, UsageError, complain, say
from pentaglot_server.cli.programs import load_runnable
from pentaglot_server.cli.terminal.console import Console
from pentaglot_server.cli.terminal.streams import is_terminal
from pentaglot_server.pacing import Pacer
from pentaglot_server.processes import limit_memory

# Output into a pipe is passed on at least this often.
_STEPS_BETWEEN_FLUSHES = 4_000_000
_NATIVE_SPEED_UP = 32
# Set aside, untouched, so that a program that has used up its memory can still be told so.
_SPARE_BYTES = 8 * 2**20


def execute(options: Namespace) -> int:
    if options.screen and not options.screen.lower().endswith((".png", ".pbm")):
        raise UsageError("--screen takes a file name that ends in .png or .pbm")
    analysis = load_runnable(options)
    if analysis is None:
        return FAILED
    if analysis.language.is_header(options.file) and is_terminal(sys.stderr):
        say(f"{options.file} is a header, which may do nothing unless a program includes it")
    program = lower(analysis)
    panel = panel_of(program) if options.screen or options.display else None
    if panel is None and (options.screen or options.display):
        raise UsageError(f"{analysis.language.title} has no screen, so --screen and --display do not apply")
    # What is loaded by now lives as long as the run, so the collector need not look at it again.
    if not gc.get_freeze_count():  # A caller's frozen objects could not be told from ours afterwards.
        gc.freeze()
    limit_memory()
    spare_memory = bytes(_SPARE_BYTES)
    console = Console(program)
    native_after = UNLIMITED if options.no_native else NATIVE_AFTER
    executor = Executor(program, Devices(console, seed=options.seed), native_after=native_after)
    limit = UNLIMITED if options.max_steps is None else options.max_steps
    reporting: AbstractContextManager[None] = nullcontext()
    if options.profile or options.coverage is not None:
        from pentaglot_server.cli.profile import counts_reported

        reporting = counts_reported(executor, analysis.model.sources, options)
    try:
        with reporting:
            if panel and options.display:
                from pentaglot_server.cli.terminal.display import Display

                clock = panel.default_clock if options.clock is None else options.clock
                pacer = Pacer(clock, panel) if clock else None
                with Display(panel, executor.machine, console).shown() as display:
                    _run(executor, limit, pacer, display.wait, display.SLICE_STEPS)
            else:
                pacer = Pacer(options.clock, None) if options.clock else None
                _run(executor, limit, pacer, console.wait, _STEPS_BETWEEN_FLUSHES)
    except (Fault, MemoryError) as error:
        del spare_memory
        fault = error if isinstance(error, Fault) else out_of_memory()
        complain([fault.at(program.span(executor.machine.position))])
        return FAILED
    finally:
        if panel and options.screen:
            from pentaglot_server.cli.pictures import save_picture

            save_picture(panel.picture(executor.machine), options.screen)
    return SUCCEEDED


def _run(
    executor: Executor, limit: int, pacer: Pacer | None, wait: Callable[[float], None], most: int
) -> None:
    if pacer:
        pacer.reset(executor.machine)
    while True:
        slices = (min(pacer.slice_steps, most), 0) if pacer else (most, _NATIVE_SPEED_UP * most)
        if (stop := executor.run(limit, *slices)) is ExitReason.FINISHED:
            return
        if stop is ExitReason.LIMIT:
            raise Fault(rules.STEP_LIMIT, f"step limit of {limit} reached")
        wait(pacer.delay(executor.machine) if pacer else 0)
