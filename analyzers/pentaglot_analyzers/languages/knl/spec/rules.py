"""The rules that KNL reports: the shared ones, then its own."""

from pentaglot_analyzers.diagnostics import rules as shared
from pentaglot_analyzers.diagnostics.diagnostic import error, hint, warning

ASSIGN_TO_CONST = shared.ASSIGN_TO_CONST
DIVISION_BY_ZERO = shared.DIVISION_BY_ZERO
DUPLICATE_LABEL = shared.DUPLICATE_LABEL
INDEX_OUT_OF_RANGE = shared.INDEX_OUT_OF_RANGE
ENDLESS_LOOP = shared.ENDLESS_LOOP
INVALID_TYPE = shared.INVALID_TYPE.as_warning()
LIMIT_EXCEEDED = shared.LIMIT_EXCEEDED
MAYBE_UNDEFINED = shared.MAYBE_UNDEFINED
MISSING_INCLUDE = shared.MISSING_INCLUDE.with_example(
    '#include "no-such-file.kh"\nprint "hi";\n', 'print "hi";\n'
)
OCTAL_LITERAL = shared.OCTAL_LITERAL.with_example("010; print;\n", "10; print;\n")
OVERFLOW = shared.OVERFLOW
REDECLARED = shared.REDECLARED.as_warning()
RESERVED_NAME = shared.RESERVED_NAME.with_example("var while;\n", "var count;\nprint count;\n")
SHADOWING = shared.SHADOWING.with_example(
    "var n;\nthen var n; print n; end\nprint n;\n", "var n;\nthen var m; print m; end\nprint n;\n"
)
STACK_OVERFLOW = shared.STACK_OVERFLOW
SYNTAX_ERROR = shared.SYNTAX_ERROR
UNDEFINED_LABEL = shared.UNDEFINED_LABEL
UNDEFINED_NAME = shared.UNDEFINED_NAME
UNREACHABLE_CODE = shared.UNREACHABLE_CODE
UNUSED_LABEL = shared.UNUSED_LABEL
UNUSED_VARIABLE = shared.UNUSED_VARIABLE
UNKNOWN_CODE = shared.UNKNOWN_CODE

MISSING_READ = warning(
    "missing-read",
    "A variable's address is used where its value is meant.",
    "A name pushes the address of its cell. Only `@` fetches the value.",
    wrong="var n;\n5 n + n $;\nprint n;\n",
    right="var n;\n5 n @ + n $;\nprint n;\n",
)
SWAPPED_STORE = warning(
    "swapped-store",
    "`$` is given something that is not an address to store at.",
    "The value comes first. The variable's name, with no `@`, comes just before the `$`.",
    wrong="var n;\nn 50 $;\nprint n;\n",
    right="var n;\n50 n $;\nprint n;\n",
)
OPERAND_ORDER = hint(
    "operand-order",
    "A subtraction or division has its number on the left.",
    "The top of the stack is the left operand, so `n @ 1 -` is 1 - n.",
    wrong="var n;\nn @ 1 - n $;\n",
    right="var n;\n1 n @ - n $;\n",
)
STACK_UNDERFLOW = error(
    "stack-underflow",
    "An operator or keyword has too few values.",
    "The program stops here. Operands come before their operator, and inside a `then` block only the "
    "values pushed in that block can be reached.",
    wrong="3 + 4; print;\n",
    right="3 4 +; print;\n",
)
POPS_VARIABLE = warning(
    "pops-variable",
    "An operator takes a variable's own cell off the stack.",
    "Variables and values share one stack. The next push overwrites the variable.",
    wrong="var n;\n1 + n $;\nprint n;\n",
    right="var n;\nn @ 1 + n $;\nprint n;\n",
)
STACK_LEAK = warning(
    "stack-leak",
    "A loop leaves something on the stack on every turn.",
    "`;` and `print` pop nothing, and each run of a declaration takes a new cell. In the end the stack "
    "overflows. A `then ... end` around such code drops what it leaves.",
    wrong="var i;\nlabel top;\n  i @ 1 + i $;\n  i @ 2 *; print;\n  if 9 i @ <; goto top; end\n",
    right="var i;\nlabel top;\n  i @ 1 + i $;\n  then i @ 2 *; print; end\n  if 9 i @ <; goto top; end\n",
)
GOTO_LEAKS_SCOPE = warning(
    "goto-leaks-scope",
    "A loop leaves a frame open on every turn.",
    "`goto` closes no frame, so after about half a million turns the stack overflows. An `if` without "
    "`then` opens none.",
    wrong="var i;\nlabel top;\n  i @ 1 + i $;\n  if 9 i @ < then goto top; end\n",
    right="var i;\nlabel top;\n  i @ 1 + i $;\n  if 9 i @ <; goto top; end\n",
)
UNMATCHED_END = error(
    "unmatched-end",
    "An `end` is reached with no frame to close.",
    "The program stops here. Either the `end` is one too many, or a jump skipped its `then`.",
    wrong='print "hi";\nend\n',
    right='then\n  print "hi";\nend\n',
)
MISSING_END = error(
    "missing-end",
    "A block is never ended.",
    "An `if` or `else` with no `end` keeps the program from starting. A plain `then` stays open.",
    wrong='if 1 then\n  print "yes";\n',
    right='if 1 then\n  print "yes";\nend\n',
    unparsed=True,
)
ELSE_WITHOUT_IF = error(
    "else-without-if",
    "An `else` has no `if` before it.",
    "It must come straight after the `end` of its `if`, or in Blizzard 4 after its block.",
    wrong='if 1 then print "yes";\nelse then print "no"; end\n',
    right='if 1 then print "yes"; end\nelse then print "no"; end\n',
    unparsed=True,
)
PRINT_IGNORES_EXPRESSION = warning(
    "print-ignores-expression",
    "`print` takes one token, and not the expression that it starts.",
    "To print a result, work it out first and then write `print;`. Without the `;`, `print` takes the "
    "next name or number, even from the next line.",
    wrong="var n;\nprint n @ 1 +;\n",
    right="var n;\nn @ 1 +; print;\n",
)
C_STYLE_OPERATOR = warning(
    "c-style-operator",
    "An operator or a negative number is written as in C.",
    "Every operator is one character, so `==` compares twice, and `-5` subtracts and then pushes 5.",
    wrong='var n;\nif 0 n @ == then print "zero"; end\n',
    right='var n;\nif 0 n @ = then print "zero"; end\n',
)
UNBOOLIFIED_AND = hint(
    "unboolified-and",
    "A condition joins values with `&` that may not be 0 or 1.",
    "`&` works on bits, so it gives 0 for 2 and 4 although both count as true.",
    wrong='var a; var b;\nif a @ b @ & then print "both"; end\n',
    right='var a; var b;\nif a @ !! b @ !! & then print "both"; end\n',
)
STORE_TO_SUBSCRIPT = warning(
    "store-to-subscript",
    "`$` is given an item's value as the address.",
    "A subscript always reads. To write an item, add its index to the array's address.",
    wrong="array var a[4];\n7 a[2] $;\n",
    right="array var a[4];\n7 a @ 2 + $;\n",
)
CONST_BEFORE_DEFINITION = error(
    "const-before-definition",
    "A constant is used above its `#const`.",
    "A constant applies only to the text after it, and included files come after the main one.",
    wrong="print SIZE;\n#const SIZE 8\n",
    right="#const SIZE 8\nprint SIZE;\n",
)
FALLS_INTO_INCLUDE = warning(
    "falls-into-include",
    "The program runs on into the code of an included file.",
    "An included file is added after the end of the program, not at the `#include`. A file of "
    "subroutines should start with a `goto` to a label at its own end.",
)
