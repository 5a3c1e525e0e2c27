"""The diagnostic codes that only KNL has."""

from pentaglot_analyzers.diagnostics.rules import Rule


def _rule(code: str, summary: str, why: str, wrong: str, right: str, unparsed: bool = False) -> Rule:
    return Rule(code, summary, why, "knl", f"{wrong}\n", f"{right}\n", unparsed=unparsed)


RULES = (
    _rule(
        "missing-read",
        "A variable's address is used where its value is meant.",
        "A name pushes the address of its cell. Only `@` fetches the value.",
        "var n;\n5 n + n $;\nprint n;",
        "var n;\n5 n @ + n $;\nprint n;",
    ),
    _rule(
        "swapped-store",
        "`$` is given something that is not an address to store at.",
        "The value comes first. The variable's name, with no `@`, comes just before the `$`.",
        "var n;\nn 50 $;\nprint n;",
        "var n;\n50 n $;\nprint n;",
    ),
    _rule(
        "operand-order",
        "A subtraction or division has its number on the left.",
        "The top of the stack is the left operand, so `n @ 1 -` is 1 - n.",
        "var n;\nn @ 1 - n $;",
        "var n;\n1 n @ - n $;",
    ),
    _rule(
        "stack-underflow",
        "An operator or keyword has too few values.",
        "The program stops here. Operands come before their operator, and inside a `then` block only the "
        "values pushed in that block can be reached.",
        "3 + 4; print;",
        "3 4 +; print;",
    ),
    _rule(
        "pops-variable",
        "An operator takes a variable's own cell off the stack.",
        "Variables and values share one stack. The next push overwrites the variable.",
        "var n;\n1 + n $;\nprint n;",
        "var n;\nn @ 1 + n $;\nprint n;",
    ),
    _rule(
        "stack-leak",
        "A loop leaves something on the stack on every turn.",
        "`;` and `print` pop nothing, and each run of a declaration takes a new cell. In the end the stack "
        "overflows. A `then ... end` around such code drops what it leaves.",
        "var i;\nlabel top;\n  i @ 1 + i $;\n  i @ 2 *; print;\n  if 9 i @ <; goto top; end",
        "var i;\nlabel top;\n  i @ 1 + i $;\n  then i @ 2 *; print; end\n  if 9 i @ <; goto top; end",
    ),
    _rule(
        "goto-leaks-scope",
        "A loop leaves a frame open on every turn.",
        "`goto` closes no frame, so after about half a million turns the stack overflows. An `if` without "
        "`then` opens none.",
        "var i;\nlabel top;\n  i @ 1 + i $;\n  if 9 i @ < then goto top; end",
        "var i;\nlabel top;\n  i @ 1 + i $;\n  if 9 i @ <; goto top; end",
    ),
    _rule(
        "unmatched-end",
        "An `end` is reached with no frame to close.",
        "The program stops here. Either the `end` is one too many, or a jump skipped its `then`.",
        'print "hi";\nend',
        'then\n  print "hi";\nend',
    ),
    _rule(
        "missing-end",
        "A block is never ended.",
        "An `if` or `else` with no `end` keeps the program from starting. A plain `then` stays open.",
        'if 1 then\n  print "yes";',
        'if 1 then\n  print "yes";\nend',
        unparsed=True,
    ),
    _rule(
        "else-without-if",
        "An `else` has no `if` before it.",
        "It must come straight after the `end` of its `if`, or in Blizzard 4 after its block.",
        'if 1 then print "yes";\nelse then print "no"; end',
        'if 1 then print "yes"; end\nelse then print "no"; end',
        unparsed=True,
    ),
    _rule(
        "print-ignores-expression",
        "`print` takes one token, and not the expression that it starts.",
        "To print a result, work it out first and then write `print;`. Without the `;`, `print` takes the "
        "next name or number, even from the next line.",
        "var n;\nprint n @ 1 +;",
        "var n;\nn @ 1 +; print;",
    ),
    _rule(
        "c-style-operator",
        "An operator or a negative number is written as in C.",
        "Every operator is one character, so `==` compares twice, and `-5` subtracts and then pushes 5.",
        'var n;\nif 0 n @ == then print "zero"; end',
        'var n;\nif 0 n @ = then print "zero"; end',
    ),
    _rule(
        "unboolified-and",
        "A condition joins values with `&` that may not be 0 or 1.",
        "`&` works on bits, so it gives 0 for 2 and 4 although both count as true.",
        'var a; var b;\nif a @ b @ & then print "both"; end',
        'var a; var b;\nif a @ !! b @ !! & then print "both"; end',
    ),
    _rule(
        "store-to-subscript",
        "`$` is given an item's value as the address.",
        "A subscript always reads. To write an item, add its index to the array's address.",
        "array var a[4];\n7 a[2] $;",
        "array var a[4];\n7 a @ 2 + $;",
    ),
    _rule(
        "const-before-definition",
        "A constant is used above its `#const`.",
        "A constant applies only to the text after it, and included files come after the main one.",
        "print SIZE;\n#const SIZE 8",
        "#const SIZE 8\nprint SIZE;",
    ),
    _rule(
        "missing-include",
        "An included file cannot be read.",
        "A relative path is tried in the working directory, then beside the file that names it.",
        '#include "no-such-file.kh"\nprint "hi";',
        'print "hi";',
    ),
    Rule(
        "falls-into-include",
        "The program runs on into the code of an included file.",
        "An included file is added after the end of the program, not at the `#include`. A file of "
        "subroutines should start with a `goto` to a label at its own end.",
    ),
)
