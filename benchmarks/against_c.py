"""Integer loops, made long enough to take C about a second, against the same algorithms at `-O2`."""

import shutil
import subprocess
from pathlib import Path

from benchmarks.running import PENTAGLOT, PROGRAMS, best_times


def _repeated(text, rounds):
    start, end = text.index("for let u32 start"), text.index("sys.print")
    loop = "".join(f"  {line}\n" for line in text[start:end].splitlines())
    return f"{text[:start]}for let u16 round = 0; round < {rounds}; round++\n{loop}{text[end:]}"


# Each program, C's LIMIT, and the text that stands for that limit in the program.
LOOPS = [
    ("snowflake/count-primes.sn", 12_000_000, "200000"),
    ("granite/primes.granite", 6_000_000, "40000"),
    ("pongo/b1_shift_register.pgo", 30_000, "120"),
    ("b4/v15_collatz.b4", 6_000, None),
    ("knl/collatz.k", 3_000_000, "12000"),
]


def measure(table, peers, scratch):
    compiler = shutil.which("cc")
    for name, limit, old in LOOPS if compiler else ():
        if peers["language"] and name.split("/")[0] not in peers["language"]:
            continue
        text, path, binary = (PROGRAMS / name).read_text(), scratch / Path(name).name, scratch / "loop"
        path.write_text(text.replace(old, str(limit)) if old else _repeated(text, limit))
        source = Path(__file__).parent / "c" / f"{path.stem}.c"
        subprocess.run([compiler, "-O2", f"-DLIMIT={limit}", source, "-o", binary], check=True)
        expected = subprocess.run([binary], capture_output=True, check=True).stdout
        ours, theirs = best_times([*PENTAGLOT, "run", str(path)], [binary], rounds=1, expected=expected)
        table.within(f"Run {name}, lengthened", ours, "C", theirs)
