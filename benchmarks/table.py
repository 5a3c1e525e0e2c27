"""The results, as a Markdown table that grows row by row."""


class Table:
    def __init__(self):
        print("| What | Ours | Compared with | Ratio |\n|---|---|---|---|")

    def faster(self, what, ours, name, theirs):
        self.row(what, _time(ours), _peer(name, theirs, _time), theirs and f"{theirs / ours:.1f}x faster")

    def within(self, what, ours, name="", theirs=None, unit=None):
        """The ratio is ours to theirs."""
        unit = unit or _time
        self.row(what, unit(ours), name and _peer(name, theirs, unit), theirs and f"{ours / theirs:.2f}x")

    def row(self, what, ours, peer, ratio):
        print(f"| {what} | {ours} | {peer} | {ratio or ''} |", flush=True)


def megabytes(size):
    return f"{size / 1e6:.0f} MB"


def _time(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{1 if seconds < 0.01 else 0}f} ms"


def _peer(name, value, unit):
    return f"{name}: {unit(value) if value else 'not given'}"
