"""The flow graph's blocks, edges and counts."""

from collections import Counter

import pytest

from pentaglot_analyzers.text.source import Position
from pentaglot_interpreters.flowgraph.graph import FlowGraph
from support.fixtures import analyse
from support.running import CASES, CONFORMANCE, Case, finish, start


def drawn(language, text):
    """The edges by the lines of their blocks, each group's lines, and the unreachable ones."""
    analysis = analyse(language, text)
    assert analysis.compile_errors == []
    graph = FlowGraph(analysis).json()
    lines = {
        block["id"]: "end" if block["lines"] == ["(end)"] else block["line"] for block in graph["blocks"]
    }
    edges = {
        (lines[edge["from"]], edge["label"] or edge["kind"], lines[edge["to"]]) for edge in graph["edges"]
    }
    groups = {
        group["name"]: [block["line"] for block in graph["blocks"] if block["group"] == group["id"]]
        for group in graph["groups"]
    }
    return edges, groups, [block["line"] for block in graph["blocks"] if block["unreachable"]]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("granite", ":?a:=x,a,1\n:d9,a,b\n:@x:!a"),
        ("pongo", "short a = 2; a == 1 thengoto x;\na = 9 / a;\nlbl x; println a;"),
    ],
)
def test_a_jump_is_the_true_branch_and_a_check_is_no_branch(language, text):
    assert drawn(language, text) == (
        {(1, "true", 3), (1, "false", 2), (2, "next", 3), (3, "next", "end")},
        {},
        [],
    )


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("snowflake", "12 1 1\n22 1 2\n03 00 1\n03 00 2"),
        ("knl", "var a;\nif a @ then\nprint a; end\nprint 2;"),
        ("b4", "var u16 a 1\nif a > 1\n  a++\na--"),
    ],
)
def test_a_skip_is_the_false_branch(language, text):
    edges, _, _ = drawn(language, text)
    assert {(1, "true", 3), (1, "false", 4)} <= edges


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("granite", ":#:<f\n:~\n:@f:|\n:>1,a"),
        ("knl", "var r; back @ r $; goto f;\nlabel back; goto out;\nlabel f; goto r;\nprint 1;\nlabel out;"),
    ],
)
def test_a_subroutine_is_a_group_and_what_follows_its_return_is_unreachable(language, text):
    edges, groups, unreachable = drawn(language, text)
    assert {(1, "call", 3), (1, "return", 2), (2, "jump", "end")} <= edges
    assert (groups, unreachable) == ({"f": [3]}, [4])


def test_a_function_that_nothing_calls_is_unreachable():
    edges, groups, unreachable = drawn("b4", "def f()\n  return\ndef g()\n  return\nf()\n")
    assert edges == {(5, "call", 2), (5, "return", "end")}
    assert (groups, unreachable) == ({"f": [2], "g": [4]}, [4])


def test_a_computed_jump_leads_to_the_labels_that_its_bank_may_hold():
    edges, _, unreachable = drawn("snowflake", "12 1 7\n21 1\n01 6\n03 00 1\n01 7\n03 00 1")
    assert ({edge for edge in edges if edge[0] == 1}, unreachable) == ({(1, "computed", 5)}, [3])


def test_long_blocks_and_lines_are_cut_and_keep_their_end():
    text = f":>{'x' * 20_000},a\n" + ":!a\n" * 50 + ":~"
    lines = FlowGraph(analyse("granite", text)).json()["blocks"][0]["lines"]
    assert (len(lines), len(lines[0]), lines[8], lines[-1]) == (12, 60, "... 41 more", "exit")


def test_a_large_graph_gives_the_function_or_the_blocks_nearest_to_a_line():
    loops = "".join(f":@l{n}:^i:-l{n},i,9\n" for n in range(400))
    analysis = analyse("granite", f":>0,i:#:<f\n{loops}:~\n:@f:=g,i,1\n:@g:|")
    graph = FlowGraph(analysis)

    def near(line):
        found = graph.json(graph.statement_at(analysis.source, Position(line - 1, 0)), limit=5)
        assert [block["line"] for block in found["blocks"] if block["id"] == found["current"]] == [line]
        return [block["line"] for block in found["blocks"]]

    assert (near(200), near(403)) == ([198, 199, 200, 201, 202], [403, 404])


def test_an_included_file_has_its_own_blocks():
    graph = FlowGraph(Case(CONFORMANCE / "knl" / "v02_include.k").analysis()).json()
    assert {block["path"].rpartition(".")[2] for block in graph["blocks"]} == {"k", "kh"}


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_run_keeps_to_the_graph(case, tmp_path):
    analysis = case.analysis()
    if analysis.compile_errors:
        return
    executor, host = start(analysis, case.stdin, working_directory=str(tmp_path))
    counts = executor.start_counting()
    finish(executor, host, 3000)
    graph = FlowGraph(analysis).json(executor.machine.position, counts=counts, limit=None)
    arrived = Counter()
    for edge in graph["edges"]:
        arrived[edge["to"]] += edge["count"]
    # Only the start is reached without an edge.
    assert sorted(filter(None, (block["count"] - arrived[block["id"]] for block in graph["blocks"]))) in (
        [1],
        [],
    )
    assert [block for block in graph["blocks"] if block["unreachable"] and block["count"]] == []
    assert all(block["lines"] and all(block["lines"]) for block in graph["blocks"])
