import random
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.codegen.expressions import Expressions
from pentaglot_interpreters.debugger.expressions.completion import complete
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.expressions.guards import guard
from pentaglot_interpreters.debugger.expressions.syntax import parse, quote_name
from pentaglot_interpreters.executor import UNLIMITED
from pentaglot_interpreters.inspection import Items, Scope, Variable
from pentaglot_interpreters.ir.nodes import Slot
from support.fixtures import analyse
from support.running import start


def scalar(name, value, **more):
    return Variable(name, "t", str(value), value, **more)


EVALUATOR = Evaluator(
    [
        Scope("Inner", [scalar("count", 2, aliases=["@07"]), scalar("word", "héllo"), scalar("a-b", 5)]),
        Scope(
            "Outer",
            [
                scalar("count", 99),
                scalar("1", 77),
                scalar("and", 6),
                scalar("len", 8),
                Variable("list", "t", "", items=Items(5, lambda index: scalar("", index * 10))),
                Variable("p", "t", "", members=[scalar("x", -3), scalar("y", 0.5)]),
            ],
        ),
    ]
)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("count == 2", "true"),
        ("list[3] + 1", "31"),
        ("list[count * 2]", "40"),
        ("p.x * p.y", "-1.5"),
        ("@07", "2"),
        ("1 + 2 * 3 - -4", "11"),
        ("(1 + 2) * 3", "9"),
        ("10 - 3 - 2", "5"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("7 / 2.0", "3.5"),
        ("0x1e + 0b11 + 010 + 1e1", "53.0"),
        ("6 & 3 == 2", "true"),
        ("1 << 4 | 1 ^ ~0 & 2", "19"),
        ("count > 1 && !false || nope", "true"),
        ("count > 5 and nope", "false"),
        ("not count == 3", "true"),
        ("word + '\\x21\\n' == \"héllo!\\n\"", "true"),
        ("word[1]", "é"),
        ("word == 5", "false"),
        ("len(word) + len(list) + len", "18"),
        ("a-b", "5"),
        ("`a-b` + `and`", "11"),
        ("and", "6"),
        ("1", "1"),
        ("`1`", "77"),
    ],
)
def test_values(text, result):
    assert EVALUATOR.evaluate(text).text == result


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "ends where a value should follow"),
        ("count +", "ends where a value should follow"),
        ("list[1", "`]` should follow"),
        ("count 2", "Expected an operator, but found `2`"),
        ("count = 2", "write `==`"),
        ('"open', "never closed"),
        ("12abc", "not a number"),
        ("0 < count < 9", "do not chain"),
        ("cuont", "Did you mean `count`?"),
        ("list + 1", "is an array"),
        ("p + 1", "has members"),
        ("p.z", "It has `x` and `y`"),
        ("list[5]", "has 5 items"),
        ("list[-1]", "none at index -1"),
        ("list[0.5]", "whole number"),
        ("count[0]", "neither an array nor a string"),
        ("word * 3", "needs numbers"),
        ("word < 3", "not one of each"),
        ("-word", "needs a number"),
        ("p.y & 1", "needs whole numbers"),
        ("1 % 0", "Division by zero"),
        ("1 << -1", "negative"),
        ("1 << 99999999999", "too large"),
        ("(1 << 4000) * (1 << 4000)", "too large"),
        ("(1 << 4000) + 0.5", "too large"),
        pytest.param("(" * 400 + "1" + ")" * 400, "nest at most", id="brackets"),
        pytest.param("1" + "+1" * 400, "nest at most", id="terms"),
        pytest.param("9" * 100_000, "at most 1,000 characters", id="digits"),
    ],
)
def test_errors(text, words):
    with pytest.raises(RequestError) as error:
        EVALUATOR.evaluate(text)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("typed", "start", "offered"),
    [
        ("1 + cou", 4, ["count"]),
        ("@", 0, ["@07"]),
        ("2*p.", 4, ["x", "y"]),
        ("`a-", 0, ["`a-b`"]),
        ("nope.", 5, []),
    ],
)
def test_completion(typed, start, offered):
    found, suggestions = complete(typed, EVALUATOR)
    assert (found, [one.text for one in suggestions]) == (start, offered)


@given(st.text(min_size=1, max_size=8))
def test_any_name_can_be_spelt(name):
    assert Evaluator([Scope("", [scalar(name, 5)])]).evaluate(f"{quote_name(name)} + 1").value == 6


@given(st.lists(st.sampled_from([*"()[].`'\"\\+-<=!&| 1e²", "count", "list", "p", "len", "not", "0x"])))
def test_any_text_gives_a_value_or_an_error(pieces):
    text = "".join(pieces)
    assert complete(text, EVALUATOR)[0] <= len(text)
    try:
        assert EVALUATOR.evaluate(text).type
    except RequestError as error:
        assert str(error).endswith((".", "?"))


SIGNS = ["||", "&&", "==", "!=", "<", "<=", ">", ">=", "|", "^", "&", "<<", ">>", "+", "-", "*", "/", "%"]


def random_condition(chance, depth):
    if depth == 0:
        return chance.choice(["a", "b", "a", "b", "other", "0", "2", "3", "1.5", '"s"', "true"])
    if chance.random() < 0.15:
        return f"{chance.choice('-!~')}({random_condition(chance, depth - 1)})"
    left, right = (random_condition(chance, chance.randrange(depth)) for _ in range(2))
    return f"({left}) {chance.choice(SIGNS)} ({right})"


def test_a_guard_never_hides_a_condition_that_holds():
    chance, skipped = random.Random(1), 0
    for _ in range(4000):
        text = random_condition(chance, 3)
        compiled = guard(parse(text), lambda name, _: {"a": Slot(0), "b": Slot(1)}.get(name))
        if compiled is None:
            continue
        a, b = (chance.choice([0, 1, -7, 12, 2.5, -0.5, True, "s", ""]) for _ in range(2))
        writer = Expressions()
        code = writer.text(compiled)
        with suppress(Exception):
            if eval(code, {**writer.constants, "v0": a, "v1": b}):
                continue
            skipped += 1
            evaluator = Evaluator([Scope("", [scalar("a", a), scalar("b", b), scalar("other", 4)])])
            if evaluator.evaluate(text).value:
                pytest.fail(f"{text} with a={a!r} and b={b!r}")
    assert skipped > 500


def test_native_code_stops_wherever_generated_python_would():
    pytest.importorskip("pentaglot_interpreters.native.engine", exc_type=ImportError)
    chance, ran_natively = random.Random(2), 0
    for _ in range(250):
        text = random_condition(chance, 2)
        compiled = guard(parse(text), lambda name, _: {"a": Slot(1), "b": Slot(2)}.get(name))
        values = [chance.choice([0, 1, -7, 12, 2**62, 2.5, -0.5, True, "s", "", None, [1]]) for _ in range(2)]
        stops = []
        for native_after in (UNLIMITED, 0):
            executor, _ = start(analyse("granite", ":@again:<again:!a:!b"), native_after=native_after)
            executor.machine.slots[1:] = values
            executor.set_traps(dict.fromkeys((0, 1), compiled))
            stops.append(executor.run(20))
        assert stops[0] is stops[1], (text, values)
        ran_natively += executor.native.steps_run
    assert ran_natively > 500
