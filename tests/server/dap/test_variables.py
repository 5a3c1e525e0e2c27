import pytest

from support.dap_client import debug

VALUES = ":>-2,n:>a\tb,s:>7,my var\n:#:<f\n:~\n:@f\n:!n:0 @in\n:!s\n:|\n"


@pytest.fixture
def stop(tmp_path):
    with debug(tmp_path, "a.granite", VALUES, breakpoints=["in"]) as client:
        yield client.stopped("breakpoint")


def test_a_value_stands_alone_and_its_type_apart(stop):
    shown = [(v["name"], v["value"], v["type"], v["evaluateName"]) for v in stop.details().values()]
    assert shown == [
        ("n", "-2", "integer", "n"),
        ("s", "a\\tb", "string", "s"),
        ("my var", "7", "integer", "`my var`"),
    ]
    assert stop.client.evaluate("s", context="clipboard") == "a\tb"


def test_references_of_two_frames_are_distinct_and_stay_valid(stop):
    inner, outer = stop.scopes(0)[0], stop.scopes(1)[0]
    assert inner["variablesReference"] != outer["variablesReference"]
    assert [len(stop.client.children(scope)) for scope in (inner, outer, inner)] == [3, 3, 3]


def test_a_reference_from_an_earlier_stop_is_refused(stop):
    client, reference = stop.client, stop.scopes()[0]["variablesReference"]
    client.step().scopes()
    assert "earlier stop" in client.error("variables", variablesReference=reference)
    assert "earlier stop" in client.error("scopes", frameId=stop.frames[0]["id"])


def test_hexadecimal_display(stop):
    client = stop.client
    listed = client.children(stop.scopes()[0], format={"hex": True})
    assert [variable["value"] for variable in listed] == ["0xFFFFFFFFFFFFFFFE", "a\\tb", "0x0007"]
    assert client.evaluate("n * 16", format={"hex": True}) == "-0x20"


def test_hover_takes_a_bare_name_whatever_it_holds(stop):
    assert stop.client.evaluate("my var", context="hover", frameId=stop.frames[1]["id"]) == "7"


def test_setting_a_variable_checks_its_type_and_takes_an_expression(stop):
    client = stop.client
    assert "whole number" in stop.assign("n", '"text"')["message"]
    assert "whole number" in stop.assign("n", "1 << 63")["message"]
    assert "string" in stop.assign("s", "5")["message"]
    assert stop.assign("n", "n * `my var`")["body"]["value"] == "-14"
    assert client.ask("setExpression", expression="s", value='s + "!"')["value"] == "a\\tb!"
    assert "cannot be changed" in client.error("setExpression", expression="n + 1", value="1")
    assert (client.run_to_end(), client.output()) == (0, "-14\na\tb!\n")


def test_completions(stop):
    targets = stop.client.ask("completions", text="1 + m", column=6)["targets"]
    assert [(target["label"], target["type"]) for target in targets] == [("`my var`", "variable")]


def test_an_expression_never_reaches_python(stop):
    assert "Expected an operator" in stop.client.error("evaluate", expression="__import__('os')")


def test_a_language_without_memory_says_so(stop):
    assert "no addressable memory" in stop.client.error("readMemory", memoryReference="0", count=4)
