import pytest

from support.certainty import check_reports_come_true
from support.fixtures import analyse, check_diagnostics
from support.running import run

ENDLESS = {
    "a counter that stands still": """
        short left = 3;
        lbl again; println left;
        left > 0 thengoto again;
        """,
    "no way out": "short n; lbl again; n = n + 1; goto again;",
    "a test of the wrong name": "short i; short k; lbl a; k = k + 1; i < 3 thengoto a;",
}


@pytest.mark.parametrize("text", ENDLESS.values(), ids=ENDLESS)
def test_an_endless_loop(text):
    assert "endless-loop" in [found.code for found in analyse("pongo", text).deep_diagnostics]
    assert run("pongo", text, max_steps=2000).ending == "limit"


@pytest.mark.parametrize(
    "text",
    [
        """
        buff row = 3; short at = 0;
        lbl fill;
        row @ at = 9;
        #     ^^ error index-out-of-range: no element 3: `row` has 3 elements
        at = at + 1;
        if at <= sizeof row goto fill;
        """,
        """
        buff row = 900; short at = 0;
        lbl fill;
        row @ at = 9;
        #     ^^ error index-out-of-range: no element 900
        at = at + 1;
        if at <= 900 goto fill;
        """,
        """
        short word = input; short at = 16;
        lbl show;
        println word @ at;
        #              ^^ error index-out-of-range: no bit 16
        at = at - 1;
        if at >= 0 goto show;
        """,
        """
        short n = 2;
        lbl again; n = n - 1;
        println 6 / n;
        #           ^ error division-by-zero: 2nd turn
        n > 0 thengoto again;
        """,
        """
        short n = 1; n = n - 1;
        buff b = n;
        #        ^ error index-out-of-range: this size is 0
        """,
        """
        short n = 1; short i;
        lbl again;
        n = n * 10;
        #   ^^^^^^ warning overflow: wraps to -31072
        i = i + 1;
        i < 5 thengoto again;
        """,
        """
        short i;
        lbl again; i = i + 1;
        short twice = i * 2;
        #     ^^^^^ error redeclared: 2nd turn
        i < 5 thengoto again;
        """,
        """
        short i; short gone;
        lbl again; i = i + 1;
        println gone;
        #       ^^^^ error undefined-name: 2nd turn
        smash gone;
        i < 5 thengoto again;
        """,
    ],
)
def test_a_certain_failure(text):
    (found,) = check_diagnostics("pongo", text)
    outcome = run("pongo", text, "5\n")
    assert (found.code == outcome.ending) or found.code in [code for _, code in outcome.warnings]


def test_a_certain_redeclaration_keeps_its_fix():
    text = "short i;\nlbl a;\nshort k = i;\ni = k + 1;\ni < 5 thengoto a;\n"
    (found,) = check_diagnostics("pongo", text.replace("k = i;\n", "k = i;\n#     ^ error redeclared\n"))
    assert [fix.title for fix in found.fixes] == ["Declare it once, at the start", "Smash it first"]


def _guarded(count):
    names = [f"v{n}" for n in range(count)]
    return "".join(
        f"short has{v} = false; if input == 0 goto no{v}; short {v} = 1; has{v} = true; lbl no{v};\n"
        for v in names
    ) + "".join(f"if !has{v} goto skip{v}; println {v}; lbl skip{v};\n" for v in names)


CORRECT = {
    "declared on the first turn only": """
        short turn;
        lbl again; turn = turn + 1; turn > 1 thengoto later; short first = 4; goto again;
        lbl later; println first;
        """,
    "the same remainder tested twice": """
        short n = rand; if n % 2 == 0 goto a; short odd = n; lbl a;
        if n % 2 != 0 goto b; exit; lbl b; println odd;
        """,
    "the same bits tested twice": """
        short n = rand; if n @ 2 | n @ 5 goto a; short low = n; lbl a;
        if n @ 2 | n @ 5 goto b; println low; lbl b;
        """,
    "flags that guard reads": _guarded(3),
    "many flags that guard reads": _guarded(6),
    "a loop that ends by wrapping": "short n = 1; lbl a; n = n + 100; if n > 0 goto a;",
    "a bit that ends the loop": "short n; short i; lbl a; n @ i = true; i = i + 1; if !(n @ 15) goto a;",
    "an element that ends the loop": "buff b = 2; lbl a; b @ 1 = b @ 1 + 1; if b @ 1 < 300 goto a;",
    "chance ends the loop": "lbl a; if rand % 7 != 0 goto a;",
    "an absolute index": "buff b = 4; short i = -3; lbl a; b @ (+i) = 1; i = i + 1; if i < 4 goto a;",
    "a short and then a buff": """
        short x = 1; short kind = 0; if input == 0 goto use; smash x; buff x = 20; kind = 1;
        lbl use; if kind == 1 goto wide; println x + 1; exit; lbl wide; println x @ 19;
        """,
    "a subroutine with a loop": """
        short back; short n = 3; back = 1; goto count; lbl one; n = 2; back = 2; goto count; lbl two; exit;
        lbl count; n = n - 1; n > 0 thengoto count; back == 1 thengoto one; back == 2 thengoto two;
        """,
    "a deep expression": "short n = 1; n = 2; println "
    + "+(" * 40
    + "n"
    + " - 1)" * 40
    + " + n" * 2000
    + ";",
}


@pytest.mark.parametrize("text", CORRECT.values(), ids=CORRECT)
def test_a_correct_program_is_left_alone(text):
    assert run("pongo", text, "1\n" * 6)[1::3] == ("finished", [])
    check_diagnostics("pongo", text)


def _program(random):
    def atom():
        return random.choice(["a", "b", "c", "a", "b", "c", "0", "1", "2", "5", "30000", "true"])

    def value(depth=2):
        if not depth or random.random() < 0.3:
            return atom()
        if random.random() < 0.25:
            return f"({random.choice(['-', '+', '!', 'row @ ', 'a @ '])}{value(depth - 1)})"
        sign = random.choice(["+", "-", "*", "/", "%", "&", "|", "<", "==", ">="])
        return f"({value(depth - 1)} {sign} {value(depth - 1)})"

    def statement():
        name = random.choice("abc")
        return random.choice(
            [
                *[f"{name} = {value()};"] * 3,
                f"{name} = {name} + 1;",
                f"row @ {atom()} = {value()};",
                f"{name} @ {atom()} = a < b;",
                "short t = 1; smash t;",
            ]
        )

    body = "\n".join(statement() for _ in range(random.randint(1, 4)))
    return (
        f"short a = 1; short b = 2; short c = 3; buff row = 6; short i;\nlbl top;\nif {value()} goto next;\n"
        f"{body}\nlbl next;\n{random.choice(['i = i + 1;'] * 5 + [''])}\nif i < 6 goto top;\n"
    )


def test_what_is_reported_happens():
    check_reports_come_true("pongo", _program)
