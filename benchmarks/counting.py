"""What counting adds to a run, in processor time within this process."""

import time

from benchmarks.running import programs
from benchmarks.slips.programs import MemoryHost
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor
from pentaglot_interpreters.registry import lower


def _run_time(analysis, is_counting):
    executor = Executor(lower(analysis), Devices(MemoryHost(b""), seed=1))
    started = time.process_time()
    counts = executor.start_counting() if is_counting else None
    executor.run()
    if counts:
        counts.lines()
    return time.process_time() - started


def measure(table, peers, scratch):
    for path, _, analysis in programs():
        rounds = [(_run_time(analysis, True), _run_time(analysis, False)) for _ in range(3)]
        counted, plain = map(min, zip(*rounds, strict=True))
        table.within(f"Count lines, {analysis.language.id}/{path.name}", counted, "a plain run", plain)
