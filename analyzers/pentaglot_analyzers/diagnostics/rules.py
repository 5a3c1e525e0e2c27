"""The rules that languages share. Each language lists those it reports in its `spec/rules.py`."""

from pentaglot_analyzers.diagnostics.diagnostic import error, hint, info, warning

SYNTAX_ERROR = error(
    "syntax-error",
    "The text cannot be read as this language.",
    "A program with a syntax error does not start. The rest of the file is still checked.",
    unparsed=True,
    has_safe_fix=True,
)
UNDEFINED_LABEL = error(
    "undefined-label",
    "A jump names a label that does not exist.",
    "Depending on the language, the program does not start, stops at the jump, or silently carries on "
    "with the next line.",
)
DUPLICATE_LABEL = error(
    "duplicate-label",
    "Two labels have the same name.",
    "Only one of them can be where a jump lands.",
)
UNUSED_LABEL = hint(
    "unused-label",
    "Nothing jumps to a label.",
    "Either the label can go, or a jump that should lead there is missing.",
    faded=True,
)
UNDEFINED_NAME = error(
    "undefined-name",
    "A name is used where it does not exist or has no value.",
    "It is misspelt, not yet declared or set, out of scope, or already dropped, smashed, moved or freed.",
    has_safe_fix=True,
)
MAYBE_UNDEFINED = warning(
    "maybe-undefined",
    "A name has no value on some of the ways to this place.",
    "The program works for some inputs and fails for others.",
    tentative=True,
)
REDECLARED = error(
    "redeclared",
    "A name is declared while it already exists.",
    "A declaration inside a loop is the usual cause. Move it above the loop, or assign to the name.",
    tentative=True,
)
UNUSED_VARIABLE = hint(
    "unused-variable",
    "A variable is never read.",
    "Either it can go, or another name was used by mistake where it should be read.",
    faded=True,
)
SHADOWING = warning(
    "shadowing",
    "A declaration hides another of the same name.",
    "From here on the name means the inner one, and changes to it do not reach the outer one.",
)
INVALID_TYPE = error(
    "invalid-type",
    "A value has the wrong type for what is done with it.",
    "Depending on the language, the program does not start, stops here, or silently skips the step.",
)
DIVISION_BY_ZERO = error(
    "division-by-zero",
    "The divisor is always zero.",
    "The program stops here, or in some languages carries on with a meaningless result.",
)
OVERFLOW = error(
    "overflow",
    "A number does not fit its type.",
    "It is refused, or wraps around to a value far from the one that was written.",
)
UNREACHABLE_CODE = hint(
    "unreachable-code",
    "No run can get to this code.",
    "It follows a jump or an exit, and nothing leads to it.",
    faded=True,
)
ENDLESS_LOOP = warning(
    "endless-loop",
    "A loop has no way out.",
    "Once the program is in it, only Ctrl-C ends the run.",
)
INDEX_OUT_OF_RANGE = error(
    "index-out-of-range",
    "A constant index or size is outside what is allowed.",
    "Items count from 0, so the last one's index is one less than the size.",
)
OCTAL_LITERAL = warning(
    "octal-literal",
    "A leading zero changes a number's value.",
    "It makes the number octal, so `010` is eight.",
)
WRONG_DIALECT = error(
    "wrong-dialect",
    "This is the other dialect's way to write it.",
    "A file is in one dialect, which is told from its syntax unless you choose one.",
    unparsed=True,
    has_safe_fix=True,
)
EXPRESSION_TOO_COMPLEX = error(
    "expression-too-complex",
    "An expression has more operators than the language allows.",
    "Work it out in steps, with a variable for each part.",
    unparsed=True,
)
RESERVED_NAME = error(
    "reserved-name",
    "A word that the language keeps for itself is used.",
    "Keywords, type names and reserved words cannot be names.",
    unparsed=True,
)
ASSIGN_TO_CONST = error(
    "assign-to-const",
    "A constant or a label is given a new value.",
    "Neither can change. Copy it to a variable and change that.",
)
INVALID_INPUT = error(
    "invalid-input",
    "The program's input is not what it asked for, or has ended.",
    "This stops a run. Type a value of the kind that the language takes, or supply more lines.",
)
STACK_OVERFLOW = error(
    "stack-overflow",
    "Calls or stack values pile up until there is no room.",
    "This stops a run. Look for a recursion with no end, or a loop that leaves something behind.",
)
LIMIT_EXCEEDED = error(
    "limit-exceeded",
    "The program is past one of Pentaglot's limits.",
    "The limits are far above real use, so something probably grows without end.",
)
STEP_LIMIT = error(
    "step-limit",
    "The run took as many steps as `--max-steps` allows.",
    "Either the program never ends, or it needs a higher limit.",
)
CHANGES_THE_PAST = error(
    "changes-the-past",
    "An entry in the shell would change what earlier entries did.",
    "The entries form one program. This one defines a label that an earlier jump missed, or makes the "
    "earlier ones read as another dialect, so it is left out.",
)
UNKNOWN_CODE = warning(
    "unknown-code",
    "A `pentaglot-ignore` comment names a code that does not exist.",
    "The comment silences nothing. The code is probably misspelt.",
)
TOO_MANY_DIAGNOSTICS = info(
    "too-many-diagnostics",
    "A file has more diagnostics than are shown.",
    "The most severe ones are kept. Fix those, and the others appear.",
)
MISSING_INCLUDE = error(
    "missing-include",
    "An included file cannot be read.",
    "A relative path is tried in the working directory, then beside the file that names it.",
)
