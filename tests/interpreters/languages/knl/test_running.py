import pytest

from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_interpreters.languages.knl import layout
from pentaglot_interpreters.program import StepKind
from support.fixtures import analyse
from support.running import finish, run, run_all_ways, start

LOWEST = "0x8000000000000000"


def printed(text, **options):
    outcome = run("knl", text, **options)
    assert outcome.ending == "finished", outcome.message
    return outcome.stdout.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # What the manual works through.
        ("3 7 - print", "4"),
        (
            "5 !! 1 = print; 5 ! 1 = print; 0 !! 0 = print; 0 ! 0 = print; 0 ! 1 = print; 5 ! 0 = print",
            "1 0 1 0 1 1",
        ),
        ("9 0 3 : then end print; + print; + print; + print", "3 6 6 15"),
        ("var a; 21 a $; print a; 5 a + a $; print a;", "21 10"),
        ("var a; 21 a $; print a; 5 a @+ a $; print a;", "21 26"),
        (
            "var a; var b; 1 a $ 2 b $ if a @ b @ & then print 1; end if a @ !! b @ !! & then print 2; end",
            "2",
        ),
        # Arithmetic on values that are not known before the run.
        (
            f"var a; {LOWEST} a $; 1 0 - a @ / print; 1 0 - a @ % print; 1 a @ - print",
            f"{-(2**63)} 0 {2**63 - 1}",
        ),
        ("var a; 7 0 - a $; 2 a @ / print; 2 a @ % print; a @ 9 % print; a @ ~ print", "-3 -1 2 6"),
        ("var a; 0x100000000 a $; if a @ a @ *; print 1; end a @ : * 1 + 255 & print", "1"),
        # Items go on across lines.
        ("var\nx\n7 x\n$ print\n\nx", "7"),
        ("char c 300 c\n$ c @ print; 300 c; $ c @ print;", "44 300"),
        ("var x; if 1;\n;\nthen var x; 5 x $ end print x", "0"),
        ("array\nvar a\n[2\n] {4,\n5} a $ a\n[1] print", "5"),
        ("#const A 2 ignored\n#const B A\n#const A 3\n#safe A B * print", "6"),
        # Memory.
        ('"ab" "ab" = print; {1} {1} = print;', "1 0"),
        ('array string a; {"x", "yz"} a $; string s; a[1] s $; print s;', "yz"),
        (
            "var p; var q; alloc 1 p $ alloc 1 q $ 5 p @ $ free p; alloc 0 : p @ = print; + 1 0 - + @ print",
            "1 0",
        ),
        ("var x; 42; x 1 + @ print", "42"),
        ("var x; 9 x 50 + $; 1 2 + x $; x 50 + @ print", "9"),
        ("#allocate 2\n7 2000000 $ 2000000 @ print", "7"),
        # Names are looked up as the program runs.
        ("goto a; label b; print x; goto c; label a; var x; goto b; label c;", "0"),
        ("label l; label l; print l; then var l; print l; end", "4 0"),
        ("var x; if then end 5; print x;", "5"),
        ("var to; l @ 3 + to $; goto to; label l; print 1; 2 to $; print to;", "2"),
        ("if 1; print 1; end else if 1; print 2; end else then print 3; end print 4", "1 4"),
    ],
)
def test_results(text, expected):
    assert printed(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("1 then ! end", "stack-underflow"),
        ("label l; print;", "stack-underflow"),
        ("var z; z @ 1 %", "division-by-zero"),
        ("then var x; end x @", "undefined-name"),
        ("goto nowhere", "undefined-label"),
        ("var to; 99 to $ goto to", "undefined-label"),
        ("goto 6; if 1 then end", "undefined-label"),
        ("4 @", "index-out-of-range"),
        ("1 1048576 $", "index-out-of-range"),
        ("string s; 2 s $ print s", "index-out-of-range"),
        ("label l; 1 5 $", "assign-to-const"),
        ("array var a[1 0 -]", "index-out-of-range"),
        ("alloc 8193", "limit-exceeded"),
        ("var p; alloc 1 p $ free p free p", "index-out-of-range"),
        ("if 1; end end", "unmatched-end"),
    ],
)
def test_run_time_errors(text, code):
    outcome = run("knl", f'print "a";\n{text}')
    assert (outcome.ending, outcome.line) == (code, 2)


@pytest.mark.parametrize("body", ["1 2", "then var x;", "if 1 then"])
def test_a_leaking_loop_overflows_the_stack(body):
    text = f"label top; {body} goto top; {'end' * ('then' in body)}"
    assert finish(*start(analyse("knl", text))).ending == "stack-overflow"


@pytest.mark.parametrize("spare", range(6))
def test_terms_overflow_a_nearly_full_stack_at_the_same_cell_every_way(spare, monkeypatch):
    monkeypatch.setattr(layout, "CELLS_PER_ALLOCATE", 2 * (FIRST_ADDRESS + 1 + spare))
    outcome = run("knl", "var a; 1 a @ 2 + + a $;")
    assert outcome.ending == ("finished" if spare >= 3 else "stack-overflow")


def test_a_very_long_run_of_terms():
    assert printed("var a; array var t[1]; 2 a $; 1 " + "a @ + t[0] + " * 70 + "print") == ["141"]


def test_literals_that_do_not_fit_in_memory():
    assert finish(*start(analyse("knl", "{1}\n" * 8193))).ending == "limit-exceeded"


def test_a_step_is_a_term_or_keyword():
    assert run("knl", "array var a[2]; a[1] 1 + a $; if 1 then end").steps == 2 + 7 + 4


def test_ordinary_stepping_moves_by_runs():
    program = start(analyse("knl", "1 2 + print; 3\n4 if 5 then 6 end"))[0].program
    runs = [
        program.whole_span(i).text for i in range(program.size) if program.step_kind(i) is StepKind.STATEMENT
    ]
    assert runs == ["1 2 + print", "3", "4", "if 5 then", "6", "end"]


def test_text_is_bytes():
    assert printed('string s; "é" s $; s[0] print; print s;') == ["195", "é"]
    assert run("knl", "char c; 200 c $; print c;", dialect="0.2").stdout == "\udcc8"
    assert printed("var w; scan w; w[0] print; print w;", stdin=b"\xff!") == ["255", "\udcff!"]


def test_scan_changes_the_kind_of_one_binding():
    assert printed("char c; then char c; scan c; print c; end 321 c $; print c;", stdin="word") == [
        "word",
        "A",
    ]


def test_open_counts_handles_and_creates_nothing(tmp_path):
    (tmp_path / "a").write_text("kept")
    text = 'string s; "a" s $; open "a" print; open "b" print; open s print; open "." print;'
    assert run_all_ways(analyse("knl", text), working_directory=str(tmp_path)).stdout == "1\n0\n2\n0\n"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_sleep_counts_ticks_of_ten_microseconds():
    executor, host = start(analyse("knl", "var t; 1 0 - t $; sleep t; sleep 50000;"))
    finish(executor, host)
    assert host.slept == pytest.approx(0.5)
