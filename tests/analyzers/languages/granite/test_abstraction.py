"""The abstract interpreter, through the smallest language."""

import random

import pytest

from pentaglot_analyzers.diagnostics.diagnostic import Severity
from support.fixtures import analyse, check_diagnostics
from support.running import finish, start

CASES = {
    "no exit": """
        :>tick,x
        :@again:!x
        :<again
        ^^^^^^^ warning endless-loop: no way out
        """,
    "a loop that asks is meant to go on": ":@again:?x:!x:<again",
    "but not one that counts its answers, and forgets to": """
        :>0,i
        :@again:?x:!x
        :-again,i,3
        ^^^^^^^^^^^ endless-loop
        """,
    "no increment": """
        :?n:>0,i:>0,sum
        :@again:asum,i,sum
        :-again,i,n
        ^^^^^^^^^^^ endless-loop: `i` and `n` are the same
        """,
    "the counter starts afresh on each turn": """
        :?n
        :@again:>0,i:^i
        :-again,i,n
        ^^^^^^^^^^^ endless-loop
        """,
    "the counter goes the wrong way": """
        :>0,i
        :@again:vi
        :-again,i,5
        ^^^^^^^^^^^ endless-loop: never does
        """,
    "the same equality twice": ":?n:=a,n,5:>1,x:@a:!n:=b,n,5:!x:@b",
    "the same texts compared either way round": ":?n:?m:=a,n,m:>1,x:@a:!n:=b,m,n:!x:@b",
    "the same test, of a new value": """
        :?n:=a,n,5:>1,x:@a:?n:=b,n,5
        :!x:@b
          ^ maybe-undefined
        """,
    "a flag that is a text": ":?n:>no,has:>yes,YES:-a,n,0:>1,x:>yes,has:@a:=b,has,YES:~:@b:!x",
    "the wrong text for the flag": """
        :?n:>no,has:>no,NO:-a,n,0:>1,x:>yes,has:@a:=b,has,NO:~:@b
        :!x
          ^ undefined-name
        """,
    "a guarded read beside recursion": ":?n:-a,n,0:>1,x:@a:-b,n,0:!x:@b\n:#:<r:~:@r:-c,n,1:vn:#:<r:@c:|",
    "a read that only deep recursion gets to": """
        :?k:-a,k,0:>1,x:@a:>0,n:#:<r:~
        :@r:^n:=c,n,5:#:<r:|:@c
        :!x:|
          ^ maybe-undefined
        """,
    "a counter that a subroutine moves": ":?n:>0,i:@again:#:<up:-again,i,n:~:@up:^i:|",
    "an exit on an early turn only": ":?k:dk,4,q:mq,4,q:sk,q,r:>0,i:@again:=done,i,r:^i:<again:@done",
    "subtraction until equal": ":?a:?b:@go:=done,a,b:-less,a,b:sa,b,a:<go:@less:sb,a,b:<go:@done:!a",
    "unset on the first turn": """
        :?n:>0,i
        :@again:asum,i,sum
                 ^^^ error undefined-name: first turn
        :>1,sum:^i:-again,i,n
        """,
    "set on the first turn, and read on later ones": """
        :?n:>0,i
        :@again:=first,i,0:!last
        :@first:%i,last:^i:-again,i,n
        """,
    "a flag guards the read": """
        :?n:>0,found:-skip,n,0:>1,found:%n,best
        :@skip:=end,found,0:!best:@end
        """,
    "the flag is tested the wrong way": """
        :?n:>0,found:-skip,n,0:>1,found:%n,best
        :@skip:=end,found,1
        :!best:@end
          ^^^^ undefined-name
        """,
    "the last of many turns": """
        :>1000,i
        :@again:vi:d100,i,x:!x
                        ^ division-by-zero: 1,000th turn
        :+again,i,0
        """,
    "a turn that only some inputs get to": ":>3,i:@again:?more:=done,more,0:vi:d9,i,x:!x:<again:@done",
    "text on the first turn": """
        :>Say,a
        :@again:^a
                 ^ invalid-type: first turn
        :?a:<again
        """,
    "one call of two": """
        :>2,n:#:<share:>0,n:#:<share:~
        :@share:d10,n,x:!x:|
                    ^ division-by-zero
        """,
    "a jump in place of a call": """
        :>hi,x:#:<show
        :<show
        ^^^^^^ return-without-push
        :@show:!x:|
        """,
    "a misspelt update in a recursion": """
        :>2,n:#:<walk:~
        :@walk:=bottom,n,0:vn:#:<walk
        :^N
          ^ error undefined-name
        :@bottom:|
        """,
}


@pytest.mark.parametrize("text", CASES.values(), ids=CASES)
def test_case(text):
    check_diagnostics("granite", text)


def generated(chance):
    def operation():
        a, b, label = (
            chance.choice("abc"),
            chance.choice(["a", "b", "c", "0", "3", "200"]),
            chance.choice("xyz"),
        )
        forms = [
            f":^{a}",
            f":v{a}",
            f":{chance.choice('asd')}{a},{b},{chance.choice('abc')}",
            f":>1,{a}",
            ":=z,b,2:!c",
        ]
        return chance.choice([*forms, f":{chance.choice('-+=')}{label},{a},{b}", f":-{label},{a},{b}"])

    lines = [operation() for _ in range(7)] + [":@x", ":@y", ":@z"]
    chance.shuffle(lines)
    return "\n".join(
        [
            chance.choice([":?a", ":>1,a"]) + ":>2,b" + chance.choice(["", ":>0,c", ":-s,a,0:>0,c:>1,b:@s"]),
            *lines,
        ]
    )


def test_what_is_called_certain_never_happens_otherwise():
    chance, reported, cleared = random.Random(1), 0, 0
    for _ in range(250):
        analysis = analyse("granite", generated(chance))
        new = [found for found in analysis.deep_diagnostics if found not in analysis.diagnostics]
        dropped = {
            found.span.line + 1 for found in analysis.diagnostics if found not in analysis.deep_diagnostics
        }
        dropped -= {found.span.line + 1 for found in new}
        for stdin in ("1\n", "-4\n") if new or dropped else ():
            outcome = finish(*start(analysis, stdin), max_steps=20_000)
            assert not (outcome.ending == "undefined-name" and outcome.line in dropped), analysis.source.text
            if ":?" not in analysis.source.text and any(found.severity <= Severity.WARNING for found in new):
                assert outcome.ending != "finished", analysis.source.text
                reported += 1
        cleared += bool(dropped)
    assert reported and cleared
