from hypothesis import given
from hypothesis import strategies as st

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph, closure, components
from pentaglot_analyzers.flow.kinds import KindFlow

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


def test_unreachable_runs_and_endless_loops():
    graph = FlowGraph(7, {0: (1, 4), 1: (EXIT,), 2: (3,), 5: (4,)})
    assert graph.unreachable_runs() == [range(2, 4), range(6, 7)]
    assert (graph.endless_loops(), graph.endless_loops(ways_out=[4])) == ([5], [])


def test_last_before_follows_every_path():
    graph = FlowGraph(5, {0: (1, 2), 3: (2, 4)})
    assert graph.last_before(2, lambda index: index in (1, 3)) == {EXIT, 1, 3}


def test_kinds_meet_at_a_loop_across_pages():
    def advance(statements, kinds):
        for index in statements:
            if index == 2:
                kinds[0], kinds[1500] = 2, kinds[0]

    flow = KindFlow(FlowGraph(5, {3: (1, 4)}), bytes([1]) * 2000, advance)
    assert [(flow.before(at)[0], flow.before(at)[1500]) for at in (0, 1, 4)] == [(1, 1), (3, 3), (2, 3)]
