"""The request `pentaglot/flowGraph`."""

from support.lsp_wire import about

GRAPH = "pentaglot/flowGraph"
LOOP = ":>0,i\n:@again\n:^i\n:-again,i,3\n:!i\n"


def test_the_graph_follows_the_cursor_and_the_limit(new_server):
    server = new_server().start()
    server.open("untitled:1", LOOP, "granite")
    graph = server.ask(GRAPH, about("untitled:1", 2))
    assert {block["path"] for block in graph["blocks"]} == {"untitled:1"}
    assert [block["label"] for block in graph["blocks"] if block["id"] == graph["current"]] == ["again"]
    assert server.ask(GRAPH, about("untitled:1"))["current"] is None
    part = server.ask(GRAPH, {**about("untitled:1", 4), "limit": 1})
    assert ([block["lines"] for block in part["blocks"]], part["total"]) == ([["print i"]], 4)
    assert server.error(GRAPH, {**about("untitled:1"), "limit": 0})["code"] == -32602


def test_a_compile_error_is_told_with_its_line(new_server):
    server = new_server().start()
    server.open("untitled:1", ":>0,i\n:<nowhere\n", "granite")
    assert ":2: " in server.ask(GRAPH, about("untitled:1"))["error"]
