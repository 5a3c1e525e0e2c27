import random
from operator import or_

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph, closure, components
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.flow.lookback import Lookback
from pentaglot_analyzers.flow.solver import solve

GRAPHS = st.integers(1, 12).flatmap(
    lambda size: st.lists(st.lists(st.integers(0, size - 1), max_size=3), min_size=size, max_size=size)
)


@given(GRAPHS)
def test_components_are_the_sets_that_reach_each_other_in_forward_order(edges):
    found = components(range(len(edges)), edges.__getitem__)
    rank = {node: number for number, component in enumerate(found) for node in component}
    reach = [closure([node], edges) for node in range(len(edges))]
    for one, reached in enumerate(reach):
        for other in reached:
            assert rank[one] == rank[other] if one in reach[other] else rank[one] < rank[other]


def test_unreachable_runs():
    graph = FlowGraph(7, {0: (1, 4), 1: (EXIT,), 2: (3,), 5: (4,)})
    assert graph.unreachable_runs() == [range(2, 4), range(6, 7)]


def test_last_before_follows_every_path():
    graph = FlowGraph(5, {0: (1, 2), 3: (2, 4)})
    assert Lookback(graph).last_before(2, lambda index: index in (1, 3)) == {EXIT, 1, 3}


def test_kinds_meet_at_a_loop_across_pages():
    def advance(statements, kinds):
        for index in statements:
            if index == 2:
                kinds[0], kinds[1500] = 2, kinds[0]

    flow = KindFlow(FlowGraph(5, {3: (1, 4)}), bytes([1]) * 2000, advance)
    assert [(flow.before(at)[0], flow.before(at)[1500]) for at in (0, 1, 4)] == [(1, 1), (3, 3), (2, 3)]


def test_many_searches_share_one_allowance():
    lookback, looked_at = Lookback(FlowGraph(5000, {})), []
    answers = [
        lookback.last_before(1000 + n, lambda at: looked_at.append(at) or at == 0) for n in range(1000)
    ]
    assert (answers[0], answers[-1]) == ({0}, None)
    assert len(looked_at) < 60_000
    assert lookback.last_before(4000, lambda at: at == 3990) == {3990}


def passed_blocks(edges):
    """For each block, those that a run may have been through on its way there; and the visits that took."""
    visits = []
    states = solve(edges, {0: 0}, lambda block, state: visits.append(block) or state | 1 << block, or_)
    return states, len(visits)


@given(GRAPHS)
def test_the_solver_follows_every_path(edges):
    reachable = closure([0], edges)
    for block, state in enumerate(passed_blocks(edges)[0]):
        passed = sum(1 << earlier for earlier in reachable if block in closure(edges[earlier], edges))
        assert state == (passed if block in reachable else None)


@pytest.mark.parametrize("is_shuffled", [False, True])
@pytest.mark.parametrize("room_size", [1, 3])
def test_a_long_chain_of_jumps_back_takes_few_visits(room_size, is_shuffled):
    count = 600
    blocks = [0, *(random.Random(1).sample(range(1, count), count - 1) if is_shuffled else range(1, count))]
    edges = [[] for _ in blocks]
    for number, block in enumerate(blocks[:-1]):
        edges[block].append(blocks[number + 1])
        if number % room_size == room_size - 1 and number >= 2 * room_size - 1:
            edges[block].append(blocks[number - 2 * room_size + 1])
    states, visits = passed_blocks(edges)
    assert states[0].bit_count() >= count - room_size
    assert visits < 7 * count
