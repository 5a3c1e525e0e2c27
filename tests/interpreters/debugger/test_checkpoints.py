from itertools import pairwise

import pytest

from pentaglot_interpreters.debugger import checkpoints
from pentaglot_interpreters.debugger.checkpoints import History
from pentaglot_interpreters.debugger.snapshots import Snapshots
from pentaglot_interpreters.devices import Mark
from pentaglot_interpreters.machine import Machine

MARK = Mark(0, 0, 0, 0)


def restored(snapshots, snapshot):
    slots = []
    snapshots.restore(snapshot, slots)
    return slots


def test_a_snapshot_is_exact_and_apart_from_the_slots():
    shared = [1]
    slots = [
        list(range(5000)),
        [1, 1.0, True] * 500,
        None,
        "é\udc80",
        {2: (b"x", shared)},
        shared,
        -0.0,
        2**70,
    ]
    snapshots, before = Snapshots(None), repr(slots)
    snapshot = snapshots.take(slots)
    for copy in (slots, restored(snapshots, snapshot)):
        copy[0][7] = copy[1][0] = copy[5][0] = 99
    copy = restored(snapshots, snapshot)
    assert repr(copy) == before
    assert copy[4][2][1] is copy[5]


def test_unchanged_pages_are_shared_and_all_is_given_back():
    memory, snapshots, taken = [0] * 2**20, Snapshots(0), []
    for number in range(20):
        memory[5000] = number
        taken.append(snapshots.take([memory, number]))
        snapshots.keep(taken[-1])
    assert snapshots.size < 400_000
    assert [restored(snapshots, taken[number])[0][5000] for number in (3, 19, 0)] == [3, 19, 0]
    for snapshot in taken:
        snapshots.release(snapshot)
    assert snapshots.size == 0


def test_thinning_keeps_to_the_budget_and_leaves_even_gaps(monkeypatch):
    monkeypatch.setattr(checkpoints, "BUDGET_BYTES", 500_000)
    kept = History(0)
    for step in range(500):
        kept.record(Machine([[step] * 1000 + [1] * 24], 0, step), MARK, 0, cpu_time=step)
        assert kept.snapshots.size <= 500_000
    steps = [checkpoint.steps for checkpoint in kept.checkpoints]
    assert (steps[0], steps[-1]) == (0, 499)
    assert max(later - earlier for earlier, later in pairwise(steps)) <= 2 * 500 / len(steps)


def test_a_state_that_is_over_the_budget_gets_no_checkpoint_and_costs_no_other(monkeypatch):
    monkeypatch.setattr(checkpoints, "BUDGET_BYTES", 1000)
    kept = History(None)
    for step, value in enumerate(["", "a", "b", "c" * 5000]):
        kept.record(Machine([value], 0, step), MARK, 0, cpu_time=step)
    assert [checkpoint.steps for checkpoint in kept.checkpoints] == [0, 1, 2]
    assert not kept.is_due(4, cpu_time=3.001)
    assert kept.is_due(4, cpu_time=9)


@pytest.mark.parametrize("depth", [10, 50_000])
def test_lists_may_nest_to_any_depth(depth):
    chain = []
    for number in range(depth):
        chain = [number, chain, (1, "x")]
    snapshots = Snapshots(None)
    [chain, other] = restored(snapshots, snapshots.take([chain, 2.5]))
    numbers = []
    while chain:
        number, chain, _ = chain
        numbers.append(number)
    assert (numbers, other) == (list(range(depth))[::-1], 2.5)
