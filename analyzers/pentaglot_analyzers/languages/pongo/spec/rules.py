"""The rules that Pongo reports: the shared ones, then its own."""

from pentaglot_analyzers.diagnostics import rules as shared
from pentaglot_analyzers.diagnostics.diagnostic import error, hint, warning

ASSIGN_TO_CONST = shared.ASSIGN_TO_CONST
DIVISION_BY_ZERO = shared.DIVISION_BY_ZERO
DUPLICATE_LABEL = shared.DUPLICATE_LABEL
ENDLESS_LOOP = shared.ENDLESS_LOOP.with_example(
    "short n;\nlbl again;\nn = n + 1;\ngoto again;\n",
    "short n;\nlbl again;\nn = n + 1;\nn < 9 thengoto again;\n",
)
EXPRESSION_TOO_COMPLEX = shared.EXPRESSION_TOO_COMPLEX
INDEX_OUT_OF_RANGE = shared.INDEX_OUT_OF_RANGE.with_example(
    "buff b = 3;\nprintln b @ 3;\n", "buff b = 3;\nprintln b @ 2;\n"
)
INVALID_INPUT = shared.INVALID_INPUT
INVALID_TYPE = shared.INVALID_TYPE
LIMIT_EXCEEDED = shared.LIMIT_EXCEEDED
MAYBE_UNDEFINED = shared.MAYBE_UNDEFINED
OCTAL_LITERAL = shared.OCTAL_LITERAL
OVERFLOW = shared.OVERFLOW.with_example(
    "short big = 40000;\nprintln big;\n", "short big = 30000;\nprintln big;\n"
)
REDECLARED = shared.REDECLARED.with_example(
    "short n = 1;\nshort n = 2;\nprintln n;\n", "short n = 1;\nn = 2;\nprintln n;\n"
)
RESERVED_NAME = shared.RESERVED_NAME
SYNTAX_ERROR = shared.SYNTAX_ERROR
UNDEFINED_LABEL = shared.UNDEFINED_LABEL
UNDEFINED_NAME = shared.UNDEFINED_NAME
UNREACHABLE_CODE = shared.UNREACHABLE_CODE
UNUSED_LABEL = shared.UNUSED_LABEL
UNUSED_VARIABLE = shared.UNUSED_VARIABLE
WRONG_DIALECT = shared.WRONG_DIALECT.with_example(
    "short n = input;\nn > 9 thengoto done;\nif n < 0 goto done;\nprintln n;\nlbl done;\n",
    "short n = input;\nn > 9 thengoto done;\nn < 0 thengoto done;\nprintln n;\nlbl done;\n",
)
UNKNOWN_CODE = shared.UNKNOWN_CODE

ASSIGNMENT_IN_CONDITION = error(
    "assignment-in-condition",
    "A condition has `=` where `==` was meant.",
    "`=` gives a variable a value, and only `==` compares. The program does not start.",
    wrong="short n = input;\nn = 0 thengoto done;\nprintln n;\nlbl done;\n",
    right="short n = input;\nn == 0 thengoto done;\nprintln n;\nlbl done;\n",
    unparsed=True,
    has_safe_fix=True,
)
CONSTANT_CONDITION = hint(
    "constant-condition",
    "A conditional jump is always taken, or never.",
    "A plain jump, or none, says the same more clearly. Or a variable was meant in the condition.",
    wrong="short n = input;\n1 > 9 thengoto done;\nprintln n;\nlbl done;\n",
    right="short n = input;\nn > 9 thengoto done;\nprintln n;\nlbl done;\n",
)
INDEX_PRECEDENCE = hint(
    "index-precedence",
    "An addition after `@` is not part of the index.",
    "As a value, `b @ i + 1` adds 1 to element `i`, although before `=` it means element `i + 1`.",
    wrong="buff b = 4;\nshort i = input;\nprintln b @ i + 1;\n",
    right="buff b = 4;\nshort i = input;\nprintln b @ (i + 1);\n",
)
MISSING_SEMICOLON = warning(
    "missing-semicolon",
    "The last statement has no `;`.",
    "Classic Pongo lets that pass, but the next statement that is added will run into it.",
    wrong='println "hi"\n',
    right='println "hi";\n',
    misread=True,
    has_safe_fix=True,
)
NAME_CLASH = hint(
    "name-clash",
    "A label and a variable have the same name.",
    "Classic Pongo keeps the two apart, though a reader may not. In b1 it stops the program.",
    wrong="short n = 3;\nlbl n;\nn = n - 1;\nn > 0 thengoto n;\n",
    right="short n = 3;\nlbl again;\nn = n - 1;\nn > 0 thengoto again;\n",
)
SMASH_UNDECLARED = warning(
    "smash-undeclared",
    "A name is smashed where no such variable exists.",
    "It is misspelt, or smashed already. Classic Pongo does nothing, and b1 stops the program.",
    wrong="short n = 1;\nprintln n;\nsmash n;\nsmash n;\n",
    right="short n = 1;\nprintln n;\nsmash n;\n",
)
