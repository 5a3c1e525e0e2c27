"""The results, as a Markdown table that grows row by row."""


class Table:
    def __init__(self):
        print("| What | Ours | Compared with | Ratio | Target | Met |\n|---|---|---|---|---|---|")

    def faster(self, what, ours, name, theirs, factor):
        """The target is to be `factor` times faster than the peer."""
        ratio = theirs and theirs / ours
        shown = ratio and f"{ratio:.1f}x faster"
        self.row(
            what, _time(ours), _peer(name, theirs, _time), shown, f"{factor}x", ratio and ratio >= factor
        )

    def within(self, what, ours, name, theirs, factor, unit=None):
        """The target is to take at most `factor` times what the other does."""
        unit = unit or _time
        ratio = theirs and ours / theirs
        shown = ratio and f"{ratio:.2f}x"
        self.row(
            what, unit(ours), _peer(name, theirs, unit), shown, f"≤ {factor}x", ratio and ratio <= factor
        )

    def row(self, what, ours, peer, ratio, target, met):
        verdict = "" if met is None else "yes" if met else "**no**"
        print(f"| {what} | {ours} | {peer} | {ratio or ''} | {target} | {verdict} |", flush=True)


def megabytes(size):
    return f"{size / 1e6:.0f} MB"


def _time(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{1 if seconds < 0.01 else 0}f} ms"


def _peer(name, value, unit):
    return f"{name}: {unit(value) if value else 'not given'}"
