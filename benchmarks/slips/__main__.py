"""Makes seeded slips in correct programs, and reports how many of those that break the run `check` finds."""

import argparse
from collections import defaultdict

from benchmarks.slips.making import slips
from benchmarks.slips.programs import HALVES, samples
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.report import report
from pentaglot_interpreters.trial.input_file import read_input
from pentaglot_interpreters.trial.trial import try_out

# This one is about the reference compiler: it is neither false of a correct program nor a slip found.
_SEVERITIES = {"not-portable": None}


def complaints(analysis, with_trial=False):
    """The errors and warnings of `check`, or of `check --run`."""
    found = analysis.deep_diagnostics
    if with_trial:
        found = try_out(analysis, read_input(analysis.source.path)).merged_with(found)
    return [each for each in report(analysis, _SEVERITIES, found) if each.severity <= Severity.WARNING]


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.slips", description=__doc__)
    parser.add_argument("--language", choices=sorted({sample.language.id for sample in samples(HALVES[0])}))
    parser.add_argument("--half", choices=HALVES, default=HALVES[0])
    parser.add_argument("--count", type=int, default=40, help="slips in each program (default: 40)")
    parser.add_argument("--run", action="store_true", help="add a trial run, as `check --run` does")
    parser.add_argument("--missed", action="store_true", help="list the slips that were not reported")
    options = parser.parse_args()

    chosen = [sample for sample in samples(options.half) if options.language in (None, sample.language.id)]
    tables = {title: defaultdict(list) for title in ("Language", "Slip", "Outcome", "Total")}
    false_alarms = []
    for sample in chosen:
        original = sample.analysis()
        alarms = complaints(original, options.run)
        false_alarms += [f"{sample}:{found.span.line + 1}: {found.message}" for found in alarms]
        # A false alarm that a slip leaves standing must not count as finding it.
        known = {(found.rule.code, found.span.line) for found in alarms}
        budget = 20 * sample.run(original).steps + 2000
        for slip in slips(original, options.count, sample.path.name):
            outcome, detail = sample.outcome(slip.text, budget)
            if outcome == "finishes":
                continue
            is_found = outcome == "refused" or any(
                (found.rule.code, found.span.line) not in known
                for found in complaints(sample.analysis(slip.text), options.run)
            )
            for table, row in zip(
                tables.values(), (sample.language.id, slip.kind, outcome, "all"), strict=True
            ):
                table[row].append(is_found)
            if outcome != "refused":
                tables["Total"]["those that start"].append(is_found)
            if options.missed and not is_found:
                change = f"`{slip.before.strip()}` -> `{slip.after.strip()}`"
                print(f"{sample}:{slip.line + 1}: {slip.kind}: {change}: {outcome} {detail}".rstrip())

    for title, table in tables.items():
        print(f"\n{title:<18} reported  of   share")
        for row, results in sorted(table.items()):
            print(f"  {row:<18} {sum(results):>5} {len(results):>4} {sum(results) / len(results):>7.1%}")
    print(f"\nErrors and warnings on {len(chosen)} correct programs: {len(false_alarms)}")
    for alarm in false_alarms:
        print(f"  {alarm}")


if __name__ == "__main__":
    main()
