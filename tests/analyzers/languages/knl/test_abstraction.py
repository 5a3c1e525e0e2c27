"""KNL under the abstract interpreter, and the quick lints for addresses."""

import random
from pathlib import Path

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.text.source import Source
from support.fixtures import analyse, check_diagnostics, check_fix
from support.running import finish, start

SLIPS = {
    "no exit": """
        label spin; print "round";
        goto spin;
        ^^^^^^^^^ warning endless-loop: no way out
        """,
    "no increment": """
        var count;
        label more; print count;
        if 3 count @ <; goto more; end
                        ^^^^^^^^^ endless-loop: `count` is the same
        """,
    "no step along a word": """
        string word; var at; scan word;
        label more; print at;
        if word[at @]; goto more; end
                       ^^^^^^^^^ endless-loop: `at`
        """,
    "a countdown that starts past its end": """
        var n;
        label more; 1 n @ - n $;
        if n @; goto more; end
                ^^^^^^^^^ endless-loop
        """,
    "a second call returns to the first": """
        var back;
        first @ back $; goto greet; label first;
        goto greet;
        label greet; print "hi"; goto back;
                                 ^^^^^^^^^ endless-loop
        """,
    "no place to return to": """
        var back;
        goto greet;
        label later; later @ back $;
        label greet;
        goto back;
             ^^^^ undefined-label: holds 0
        """,
    "a number overwrites the place to return to": """
        var back; var n;
        home @ back $; goto sub; label home; goto done;
        label sub; 1 n @ + back $;
        goto back; label done;
             ^^^^ undefined-label: holds 1
        """,
    "a jump through a counter": """
        var n; 3 n $;
        label more; 1 n @ - n $;
        if n @; goto n; end
                     ^ undefined-label: holds 2
        """,
    "a divisor on the last turn": """
        var n; var q; 3 n $;
        label more; 1 n @ - n $;
        n @ 6 / q $;
              ^ division-by-zero: `n` is 0
        if n @; goto more; end
        """,
    "a divisor from an array": """
        array var a[4]; 5 a @ 1 + $;
        a[1] 9 /; a[2] 9 /; print;
                         ^ division-by-zero
        """,
    "a divisor left on the stack": """
        0;
        8;
        /; print;
        ^ division-by-zero
        """,
    "one call of two has no argument": """
        var back; var x;
        7; one @ back $; goto take; label one;
        two @ back $; goto take; label two; goto done;
        label take;
        x $;
        ^^^ stack-underflow: 1 value
        goto back; label done;
        """,
    "a loop eats its variables": """
        var n; var sum; var back;
        3 n $; one @ back $; goto more; label one;
        2 n $; two @ back $; goto more; label two; goto done;
        label more;
        n @ + sum $;
        ^^^^^^^^^^^ stack-underflow
        1 n @ - n $; if n @; goto more; end
        goto back; label done;
        """,
    "a text with no room": """
        string s; var i;
        72 s @ i @ + $;
                     ^ error index-out-of-range: Address 0
        """,
    "a store past the allocation": """
        array var a[64]; var i;
        label fill;
        i @ a @ i @ + $;
                      ^ warning index-out-of-range: index 64
        1 i @ + i $; if 65 i @ <; goto fill; end
        """,
    "a negative size": """
        var n; 2 n @ - n $;
        array var a[n @];
        ^^^^^ index-out-of-range: -2
        """,
    "freeing a number": """
        var p; 9 p $;
        free p;
             ^ index-out-of-range: holds 9
        """,
    "a label's value as the address": """
        var back;
        back home @ $; goto back; label home;
             ^^^^^^ swapped-store: label
        """,
    "an `@` too many on a large counter": """
        var n; 1000 n $;
        1 n @ - n @ $;
                ^^^ swapped-store
        """,
    "a store to a subscript beside a sound one": """
        array var a[4]; var i; i @ a @ i @ + $;
        7 a[1] $;
          ^^^^ store-to-subscript
        """,
    "no `@` on a pointer": """
        string s; var i; alloc 1; s $;
        72 s i @ + $;
           ^ missing-read: `s @`
        """,
    "no `@` on an index": """
        array var a[3]; var i;
        7 a @ i + $;
              ^ missing-read: `i @`
        """,
}

CORRECT = {
    "a loop that sleeps": "var n; label l; sleep 1; 1 n @ + n $; if 3 n @ <; goto l; end",
    "a counter moved through a pointer": """
        var i; var p; i p $;
        label l; 1 i @ + p @ $; if 3 i @ <; goto l; end
        """,
    "a counter moved through its neighbour": """
        var a; var i; var one; 1 one $;
        label l; 1 i @ + a one @ + $; if 3 i @ <; goto l; end
        """,
    "a counter at a written address": "var i; label l; 1 i @ + 6 $; if 3 i @ <; goto l; end",
    "a counter on the stack": "3; label l; print; 1 0 - +; if :; goto l; end",
    "a counter in an array, under another name": """
        array var a[2]; var p; a @ p $;
        label l; 1 a[1] + p @ 1 + $; if 3 a[1] <; goto l; end
        """,
    "a swap on the stack": "var a; var b; 4 a $; a @ b @ a $ b $; b @ 8 /; print;",
    "a counter that wraps round": """
        var n; 0x7ffffffffffffffd n $;
        label l; 1 n @ + n $; if 0 n @ >; goto l; end
        """,
    "doubling until it wraps": "var n; 1 n $; label l; n @ : + n $; if n @; goto l; end",
    "a char that wraps": "char c; 250 c $; label l; 1 c @ + c $; if c @; goto l; end",
    "a row of strings": """
        string a; string b; string s; var i; "x" a $; "y" b $;
        label l; a i @ + @ s $; print s; 1 i @ + i $; if 2 i @ <; goto l; end
        """,
    "a read before the first item": """
        array var a[4]; var i; var j; var key;
        3 a @ $; 1 a @ 1 + $; 2 a @ 2 + $; 1 i $;
        label outer; a[i @] key $; 1 i @ - j $;
        label inner;
        if 0 j @ < ! key @ a[j @] > &; a[j @] a @ j @ + 1 + $; 1 j @ - j $; goto inner; end
        key @ a @ j @ + 1 + $; 1 i @ + i $; if 4 i @ <; goto outer; end
        """,
    "a linked list": """
        var head; var node; var i; var sum;
        label add; alloc 1; node $; i @ node @ $; head @ node @ 1 + $; node @ head $;
        1 i @ + i $; if 3 i @ <; goto add; end
        label walk; head[0] sum @ + sum $; head @ node $; head[1] head $; free node;
        if head @; goto walk; end
        print sum;
        """,
    "arguments and return places on the stack": """
        var back; var x;
        one @ 2; goto half; label one; x $;
        two @ 5; goto half; label two; x $; goto done;
        label half; x $; back $; x @ 10 /; goto back;
        label done; print x;
        """,
    "return places in an array": """
        array var calls[20]; var depth; var n; var back; var total; 4 n $;
        done @ calls @ $; 1 depth $;
        label sum; if n @ !; goto leave; end
        1 n @ - n $; resume @ calls @ depth @ + $; 1 depth @ + depth $; goto sum;
        label resume; 1 n @ + n $; n @ 12 / total @ + total $;
        label leave; 1 depth @ - depth $; calls[depth @] back $; goto back;
        label done; print total;
        """,
    "recursion in frames": """
        var argument; var back; var total; 3 argument $; done @ back $;
        label walk; then
        var n; argument @ n $; var caller; back @ caller $;
        if n @; 1 n @ - argument $; resume @ back $; goto walk; label resume; n @ 6 / total $; end
        caller @ back $; end goto back;
        label done; print total;
        """,
    "a state machine": """
        var state; var n; 0 state $; red @ state $;
        label tick; 1 n @ + n $; if 5 n @ >; goto done; end goto state;
        label red; green @ state $; goto tick;
        label green; red @ state $; goto tick;
        label done;
        """,
    "a calculated jump": 'var to; here @ 4 + to $; goto to; label here; print "a"; print "b";',
    "a position as a number": 'var to; 12 to $; goto to; print "a"; print "b";',
    "a flag guards a declaration": """
        string word; var has; scan word;
        if word[0]; var n; 1 has $; end
        if has @; print n; end
        """,
    "a return place in memory that a number points to": """
        var back; var t; 300 t $;
        there @ t @ $; t @ @ back $; goto back; label there;
        """,
    "a jump table at a number": """
        var table; var i; var to; 40 table $; one @ table @ $; two @ table @ 1 + $;
        label next; table[i @] to $; goto to;
        label one; 1 i $; goto next;
        label two;
        """,
    "a return stack at a number": """
        var calls; var depth; var back; goto start;
        label sub; 1 depth @ - depth $; calls @ depth @ + @ back $; goto back;
        label start; 300 calls $; home @ calls @ depth @ + $; 1 depth $; goto sub; label home;
        """,
    "a write-only cursor": "var p; string s; 700 p $; 65 p @ $; 1 p @ + p $; 66 p @ $; 700 s $; print s;",
    "a pointer kept at a fixed address": "var x; x 900 $; 5 900 @ $; print x;",
    "an array of rows": "array var rows[2]; alloc 1; rows @ 1 + $; 7 rows[1] $;",
    "an item that is read through": "array var t[1]; 500 t @ $; 7 t[0] $; t[0] @; print;",
    "a pointer to a label's cell": "var cell; var to; last cell $; cell @ @ to $; goto to; label last;",
    "a label chosen with no branch": """
        var f; var to; f @ yes @ * f @ ! no @ * + to $; goto to;
        label no; print "no"; label yes;
        """,
    "an address's offset in its block": "array var a[9]; 64 a @ %; print;",
    "a string that becomes its number": 'string s; "7" s $; 48 s[0] - s $; s @ 3 *; print;',
    "an array built on the stack": """
        var i; var base;
        label grow; i @ i @ *; 1 i @ + i $; if 5 i @ <; goto grow; end
        base i @ + @; print;
        """,
    "one test guards a declaration and its use": """
        string word; var k; scan word; word[0] k $;
        if 2 k @ %; var n; end
        if 2 k @ %; print n; end
        """,
    "a list of texts": """
        array string names; {"ab" "c"} names $; string s; var i; var length;
        label each; names[i @] s $;
        label count; if s[0]; 1 length @ + length $; 1 s @ + s $; goto count; end
        1 i @ + i $; if 2 i @ <; goto each; end
        length @ 9 /; print;
        """,
}


@pytest.mark.parametrize("text", SLIPS.values(), ids=SLIPS)
def test_a_slip_is_reported(text):
    check_diagnostics("knl", text)


@pytest.mark.parametrize("text", CORRECT.values(), ids=CORRECT)
def test_a_correct_program_is_left_alone(text):
    assert finish(*start(analyse("knl", text), "word\n"), max_steps=20_000).ending == "finished"
    check_diagnostics("knl", text)


@pytest.mark.parametrize("dialect", ["0.1", "0.2"])
@pytest.mark.parametrize(("update", "expected"), [("1 n @ - n $;", []), ("", [("endless-loop", "count.kh")])])
def test_a_loop_in_an_included_file(tmp_path, dialect, update, expected):
    header = f"goto past; label count; print n; {update}\nif n @; goto count; end\ngoto back; label past;"
    (tmp_path / "count.kh").write_text(header)
    text = '#include "count.kh"\nvar n; var back; 3 n $; done @ back $; goto count; label done;'
    analysis = Analysis(LANGUAGES["knl"], Source(text, str(tmp_path / "main.k")), dialect=dialect)
    warnings = [found for found in analysis.deep_diagnostics if found.severity <= Severity.WARNING]
    assert [(found.code, Path(found.span.source.path).name) for found in warnings] == expected


def test_a_swapped_return_place_is_mended():
    check_fix("knl", "var b; b x @ $; goto b; label x;", "Swap", "var b; x @ b $; goto b; label x;")


def generated(chance):
    def statement(number):
        a, b, c = (chance.choice("abc") for _ in range(3))
        value, label = chance.choice([f"{b} @", f"t[{b} @]", "p @ @", "0", "1", "3"]), chance.choice("xyz")
        return chance.choice(
            [
                f"1 {a} @ {chance.choice('+-')} {a} $;",
                f"1 {a} @ + {a} $;",
                f"{value} {a} @ {chance.choice('+-*/%&')} {c} $;",
                f"{value} {chance.choice(['p @', 't @ 1 +', 'a 1 +'])} $;",
                f"{chance.choice([a, 't @'])} p $;",
                f"{value}; {a} @; {c} $; {b} $;",
                f"r{number} @ back $; goto sub; label r{number};",
                f"if {value} {a} @ {chance.choice(['<', '>', '=', '= !'])}; print #; goto {label}; end",
                f"if {value} then var {a}; {value} {a} $; end else then 2 {c} $; end",
                f"if 3 {a} @ <; print #; goto {label}; end",
            ]
        )

    lines = [*map(statement, range(7)), "label x;", "label y;", "label z;"]
    chance.shuffle(lines)
    # Each line prints its number when it gets to what it does.
    lines = [line if "print" in line else f"print #; {line}" for line in lines]
    lines = [line.replace("#", str(number)) for number, line in enumerate(lines, 1)]
    head = "var a; var b; var c; var p; var back; array var t[4]; c p $; 2 b $;"
    return "\n".join([head, *lines, "goto done; label sub; 1 c @ + c $; goto back; label done;"])


def test_what_is_called_certain_really_happens():
    chance, codes = random.Random(1), set()
    for _ in range(150):
        analysis = analyse("knl", generated(chance))
        new = [f for f in analysis.deep_diagnostics if f not in analysis.diagnostics]
        for found in (found for found in new if found.severity <= Severity.WARNING):
            outcome = finish(*start(analysis, ""), max_steps=5000)
            if str(found.span.line) in outcome.stdout.split():
                assert outcome.ending != "finished", (analysis.source.text, found.span.line, found.message)
                codes |= {found.code}
    assert codes >= {"endless-loop", "division-by-zero"}
