"""One record for each diagnostic code. Those that several languages share are here."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.api.registry import LANGUAGES, Language


class Rule(NamedTuple):
    """`wrong` raises the code and `right` raises nothing; both are programs in `language`.

    A code that only a run, or only the size of a file, can raise has no examples. `faded` marks code that
    does nothing, which editors show dimmed. `unparsed` marks text that was not understood, or a file whose
    structure is in doubt: a file that is rejected with such a code is not formatted.
    """

    code: str
    summary: str
    why: str
    language: str = ""
    wrong: str = ""
    right: str = ""
    faded: bool = False
    unparsed: bool = False


SHARED_RULES = (
    Rule(
        "syntax-error",
        "The text cannot be read as this language.",
        "A program with a syntax error does not start. The rest of the file is still checked.",
        "granite",
        wrong=":>hello\n",
        right=":>hello,greeting:!greeting\n",
        unparsed=True,
    ),
    Rule(
        "undefined-label",
        "A jump names a label that does not exist.",
        "Depending on the language, the program does not start, stops at the jump, or silently carries on "
        "with the next line.",
        "granite",
        wrong=":>0,i\n:@again:^i\n:-agian,i,3\n",
        right=":>0,i\n:@again:^i\n:-again,i,3\n",
    ),
    Rule(
        "duplicate-label",
        "Two labels have the same name.",
        "Only one of them can be where a jump lands.",
        "granite",
        wrong=":>0,i\n:@up:^i:-up,i,3\n:@up:vi:+up,i,0\n",
        right=":>0,i\n:@up:^i:-up,i,3\n:@down:vi:+down,i,0\n",
    ),
    Rule(
        "unused-label",
        "Nothing jumps to a label.",
        "Either the label can go, or a jump that should lead there is missing.",
        "granite",
        wrong=":@start\n:>hi,text:!text\n",
        right=":>hi,text:!text\n",
        faded=True,
    ),
    Rule(
        "undefined-name",
        "A name is used where it does not exist or has no value.",
        "It is misspelt, not yet declared or set, out of scope, or already dropped, smashed, moved or freed.",
        "granite",
        wrong=":>1,count\n:$count\n:!count\n",
        right=":>1,count\n:!count\n:$count\n",
    ),
    Rule(
        "maybe-undefined",
        "A name has no value on some of the ways to this place.",
        "The program works for some inputs and fails for others.",
        "granite",
        wrong=":?n\n:=show,n,0\n:>some,word\n:@show:!word\n",
        right=":?n:>none,word\n:=show,n,0\n:>some,word\n:@show:!word\n",
    ),
    Rule(
        "redeclared",
        "A name is declared while it already exists.",
        "A declaration inside a loop is the usual cause. Move it above the loop, or assign to the name.",
        "pongo",
        wrong="short n = 1;\nshort n = 2;\nprintln n;\n",
        right="short n = 1;\nn = 2;\nprintln n;\n",
    ),
    Rule(
        "unused-variable",
        "A variable is never read.",
        "Either it can go, or another name was used by mistake where it should be read.",
        "granite",
        wrong=":>1,width:>2,height\n:!width\n",
        right=":>1,width:>2,height\n:!width:!height\n",
        faded=True,
    ),
    Rule(
        "shadowing",
        "A declaration hides another of the same name.",
        "From here on the name means the inner one, and changes to it do not reach the outer one.",
        "knl",
        wrong="var n;\nthen var n; print n; end\nprint n;\n",
        right="var n;\nthen var m; print m; end\nprint n;\n",
    ),
    Rule(
        "invalid-type",
        "A value has the wrong type for what is done with it.",
        "Depending on the language, the program does not start, stops here, or silently skips the step.",
        "granite",
        wrong=":>ten,n\n:^n:!n\n",
        right=":>10,n\n:^n:!n\n",
    ),
    Rule(
        "division-by-zero",
        "The divisor is always zero.",
        "The program stops here, or in Blizzard 4 carries on with a meaningless result.",
        "granite",
        wrong=":d10,0,share:!share\n",
        right=":d10,2,share:!share\n",
    ),
    Rule(
        "overflow",
        "A number does not fit its type.",
        "It is refused, or wraps around to a value far from the one that was written.",
        "pongo",
        wrong="short big = 40000;\nprintln big;\n",
        right="short big = 30000;\nprintln big;\n",
    ),
    Rule(
        "unreachable-code",
        "No run can get to this code.",
        "It follows a jump or an exit, and nothing leads to it.",
        "granite",
        wrong=":>hi,text\n:~\n:!text\n",
        right=":>hi,text\n:!text\n:~\n",
        faded=True,
    ),
    Rule(
        "endless-loop",
        "A loop has no way out.",
        "Once the program is in it, only Ctrl-C ends the run.",
        "pongo",
        wrong="short n;\nlbl again;\nn = n + 1;\ngoto again;\n",
        right="short n;\nlbl again;\nn = n + 1;\nn < 9 thengoto again;\n",
    ),
    Rule(
        "index-out-of-range",
        "A constant index or size is outside what is allowed.",
        "Items count from 0, so the last one's index is one less than the size.",
        "pongo",
        wrong="buff b = 3;\nprintln b @ 3;\n",
        right="buff b = 3;\nprintln b @ 2;\n",
    ),
    Rule(
        "octal-literal",
        "A leading zero changes a number's value.",
        "It makes the number octal, so `010` is eight.",
        "knl",
        wrong="010; print;\n",
        right="10; print;\n",
    ),
    Rule(
        "wrong-dialect",
        "This is the other dialect's way to write it.",
        "A file is in one dialect, which is told from its syntax unless you choose one.",
        "pongo",
        wrong="short n = input;\nn > 9 thengoto done;\nif n < 0 goto done;\nprintln n;\nlbl done;\n",
        right="short n = input;\nn > 9 thengoto done;\nn < 0 thengoto done;\nprintln n;\nlbl done;\n",
        unparsed=True,
    ),
    Rule(
        "expression-too-complex",
        "An expression has more operators than the language allows.",
        "Work it out in steps, with a variable for each part.",
        "b4",
        wrong="var u16 a 2\nvar u16 b a + a * a\nsys.print_u16(b)\n",
        right="var u16 a 2\nvar u16 b a * a\nb += a\nsys.print_u16(b)\n",
        unparsed=True,
    ),
    Rule(
        "reserved-name",
        "A word that the language keeps for itself is used.",
        "Keywords, type names and reserved words cannot be names.",
        "knl",
        wrong="var while;\n",
        right="var count;\nprint count;\n",
        unparsed=True,
    ),
    Rule(
        "assign-to-const",
        "A constant or a label is given a new value.",
        "Neither can change. Copy it to a variable and change that.",
        "b4",
        wrong="const u16 limit 3\nlimit = 4\nsys.print_u16(limit)\n",
        right="var u16 limit 3\nlimit = 4\nsys.print_u16(limit)\n",
    ),
    Rule(
        "invalid-input",
        "The program's input is not what it asked for, or has ended.",
        "This stops a run. Type a value of the kind that the language takes, or supply more lines.",
    ),
    Rule(
        "stack-overflow",
        "Calls or stack values pile up until there is no room.",
        "This stops a run. Look for a recursion with no end, or a loop that leaves something behind.",
    ),
    Rule(
        "limit-exceeded",
        "The program is past one of Pentaglot's limits.",
        "The limits are far above real use, so something probably grows without end.",
    ),
    Rule(
        "step-limit",
        "The run took as many steps as `--max-steps` allows.",
        "Either the program never ends, or it needs a higher limit.",
    ),
    Rule(
        "changes-the-past",
        "An entry in the shell would change what earlier entries did.",
        "The entries form one program. This one defines a label that an earlier jump missed, or makes the "
        "earlier ones read as another dialect, so it is left out.",
    ),
    Rule(
        "unknown-code",
        "A `pentaglot-ignore` comment names a code that does not exist.",
        "The comment silences nothing. The code is probably misspelt.",
        "granite",
        wrong=":0 pentaglot-ignore unused-lable\n:@start\n",
        right=":0 pentaglot-ignore unused-label\n:>hi,text:!text\n",
    ),
    Rule(
        "too-many-diagnostics",
        "A file has more diagnostics than are shown.",
        "The most severe ones are kept. Mend those, and the others appear.",
    ),
)


def rules_of(language: Language) -> dict[str, Rule]:
    """The shared rules and one language's own. No other language is imported."""
    return {rule.code: rule for rule in (*SHARED_RULES, *language.module("spec.rules").RULES)}


def all_rules() -> dict[str, Rule]:
    own = [rule for language in LANGUAGES.values() for rule in language.module("spec.rules").RULES]
    return {rule.code: rule for rule in (*SHARED_RULES, *own)}
