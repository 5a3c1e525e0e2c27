"""Integer loops, made long enough to take C about a second, against the same algorithms at `-O2`."""

import shutil
import subprocess
from pathlib import Path

from benchmarks.running import PENTAGLOT, PROGRAMS, best_times, digest
from pentaglot_analyzers.api.registry import language_of


def _repeated(text, rounds):
    start, end = text.index("for let u32 start"), text.index("sys.print")
    loop = "".join(f"  {line}\n" for line in text[start:end].splitlines())
    return f"{text[:start]}for let u16 round = 0; round < {rounds}; round++\n{loop}{text[end:]}"


SOURCES = Path(__file__).parent / "c"
# Each program, the text that stands for C's LIMIT in it, the limit, and how many rounds to make of it.
LOOPS = [
    (PROGRAMS / "snowflake/count-primes.sn", "200000", 12_000_000, 1),
    (PROGRAMS / "granite/primes.granite", "40000", 6_000_000, 1),
    (PROGRAMS / "pongo/b1_shift_register.pgo", "120", 32_000, 1),
    (PROGRAMS / "knl/collatz.k", "12000", 5_000_000, 1),
    (SOURCES / "v15_hash.b4", "400000000", 900_000_000, 1),
    (SOURCES / "v15_sieve.b4", "40000", 65_000, 1),
    (PROGRAMS / "b4/v15_collatz.b4", "100560", 5_000_000, 1),
    # The processor learns every branch of so short a round, which leaves only the work of the calls.
    (PROGRAMS / "b4/v15_collatz.b4", "100560", 100_560, 30_000),
]


def measure(table, peers, scratch):
    compiler = shutil.which("cc")
    for program, old, limit, rounds in LOOPS if compiler else ():
        language = language_of(program.name).id
        if peers["language"] and language not in peers["language"]:
            continue
        text, path, binary = (
            program.read_text().replace(old, str(limit)),
            scratch / program.name,
            scratch / "loop",
        )
        path.write_text(_repeated(text, rounds) if rounds > 1 else text)
        sizes = f"-DLIMIT={limit}", f"-DROUNDS={rounds}"
        subprocess.run([compiler, "-O2", *sizes, SOURCES / f"{path.stem}.c", "-o", binary], check=True)
        expected = digest(subprocess.run([binary], capture_output=True, check=True).stdout)
        ours, theirs = best_times([*PENTAGLOT, "run", str(path)], [binary], rounds=1, expected=expected)
        table.within(
            f"Run {language}/{path.name}, {'repeated' if rounds > 1 else 'lengthened'}", ours, "C", theirs
        )
