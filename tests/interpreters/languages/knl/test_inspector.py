import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.executor import ExitReason
from pentaglot_interpreters.ir.nodes import Binary, Const, Operator
from pentaglot_interpreters.registry import inspector_of
from support.fixtures import analyse
from support.running import finish, start


def scopes_after(text):
    executor, host = start(analyse("knl", text), optimise=False)
    finish(executor, host)
    scopes = inspector_of(executor.program).scopes(executor.machine, 0)
    return {scope.name: scope.variables for scope in scopes}, executor.machine


def shown(variables):
    return [(variable.name, variable.text, variable.note) for variable in variables]


def test_scopes_come_innermost_first_with_shadowed_names_marked():
    scopes, _ = scopes_after("var x; var y; 1 x $; 9 then then var x; 2 x $; 7 8 label l;")
    assert {name: shown(variables) for name, variables in scopes.items()} == {
        "Frame 2": [("x", "2", "")],
        "Globals": [("x", "1", "shadowed"), ("y", "0", "")],
        "Stack": [("top", "8", ""), ("top-1", "7", "")],
        "Labels": [("l", "23", "")],
    }
    assert next(iter(scopes)) == "Frame 2"


def test_arrays_and_strings_are_readable():
    scopes, _ = scopes_after('array var a; {1,2} a $; string s; "hé" s $; array string t; {"x"} t $;')
    numbers, text, texts = scopes["Globals"]
    assert (numbers.text, numbers.items.length, numbers.items.get(1).value) == ("{1, 2}", 2, 2)
    assert (text.value, text.items.length) == ("hé", 3)
    assert texts.items.get(0).value == "x"


def test_assignment_checks_the_kind():
    scopes, machine = scopes_after('char c; string s; "abc" s $;')
    byte, text = scopes["Globals"]
    byte.assign(machine, 65)
    text.assign(machine, "no")
    memory = machine.slots[0]
    assert (memory[5], memory[memory[6] : memory[6] + 3]) == (65, [110, 111, 0])
    for variable, value in ((byte, 256), (text, 1), (text, "too long")):
        with pytest.raises(RequestError):
            variable.assign(machine, value)


def test_piles_of_frames_and_values_are_cut_short():
    scopes, _ = scopes_after(
        "var i; label top; then var t; i @ 1 + i $; if 900 i @ <; goto top; end " + "1 " * 70
    )
    assert len(scopes) < 30
    assert scopes["Globals"][0].value == 900
    assert (len(scopes["Stack"]), scopes["Stack"][-1].items.length) == (51, 21)


def test_a_breakpoints_condition_can_be_compiled_in():
    text = "var i; array var a[1]; label top; i @ 1 + i $; i @ 2 * a @ $; goto top;"
    executor, _ = start(analyse("knl", text))
    inspector = inspector_of(executor.program)
    top = inspector.entries()["top"]
    for operand, value, turns in (
        (inspector.operand("i", top), 5, 5),
        (inspector.part_operand("a", [Const(0)], top), 16, 8),
    ):
        executor.set_traps({top: Binary(Operator.EQUAL, operand, Const(value))})
        assert executor.run(1000) is ExitReason.TRAPPED
        assert inspector.scopes(executor.machine, 0)[0].variables[0].value == turns
