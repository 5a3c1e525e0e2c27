"""The rules that Snowflake reports: the shared ones, then its own."""

from pentaglot_analyzers.diagnostics import rules as shared
from pentaglot_analyzers.diagnostics.diagnostic import error, info, warning

_GREETING = "14 01 Hello\n03 00 01\n"

DIVISION_BY_ZERO = shared.DIVISION_BY_ZERO
DUPLICATE_LABEL = shared.DUPLICATE_LABEL.as_warning()
ENDLESS_LOOP = shared.ENDLESS_LOOP
INDEX_OUT_OF_RANGE = shared.INDEX_OUT_OF_RANGE.as_warning()
INVALID_TYPE = shared.INVALID_TYPE.as_warning()
LIMIT_EXCEEDED = shared.LIMIT_EXCEEDED
OVERFLOW = shared.OVERFLOW.as_warning()
UNDEFINED_LABEL = shared.UNDEFINED_LABEL.as_warning()
UNDEFINED_NAME = shared.UNDEFINED_NAME.as_warning()
UNREACHABLE_CODE = shared.UNREACHABLE_CODE
UNUSED_LABEL = shared.UNUSED_LABEL
UNUSED_VARIABLE = shared.UNUSED_VARIABLE
UNKNOWN_CODE = shared.UNKNOWN_CODE

EMPTY_PROGRAM = error(
    "empty-program",
    "A file has no instructions.",
    "Blank lines, comments and dropped lines do not count, and a program needs at least one instruction.",
    wrong=";; Says hello.\n",
    right=f";; Says hello.\n{_GREETING}",
)
UNKNOWN_OPCODE = warning(
    "unknown-opcode",
    "A line does not start with an instruction's number.",
    "The line is dropped, and the program runs without it. Mnemonics are only for reading.",
    wrong="STR 01 Hello\n03 00 01\n",
    right=_GREETING,
    unparsed=True,
    has_safe_fix=True,
)
MISSING_PARAMETER = warning(
    "missing-parameter",
    "An instruction lacks a parameter.",
    "The line is dropped, and the program runs without it. A literal cannot be empty.",
    wrong="14 01 Hello\n03 01\n",
    right=_GREETING,
    unparsed=True,
    has_safe_fix=True,
)
INVALID_PARAMETER = warning(
    "invalid-parameter",
    "A bank, label, device or type is not written as a whole number.",
    "The line is dropped, and the program runs without it. Names are only for reading.",
    wrong="14 01 Hello\n03 OUT 01\n",
    right=_GREETING,
    unparsed=True,
    has_safe_fix=True,
)
EXTRA_PARAMETER = warning(
    "extra-parameter",
    "Text follows an instruction's last parameter.",
    "It is ignored, so `37 01 5` adds 1 and not 5.",
    wrong="12 01 0\n37 01 5\n03 00 01\n",
    right="12 01 0\n12 02 5\n30 01 02\n03 00 01\n",
    misread=True,
    has_safe_fix=True,
)
RUN_ON_OPCODE = warning(
    "run-on-opcode",
    "No blank follows an opcode.",
    "An opcode ends after two digits, so `120 5` stores 5 in bank 0, and `003 00 01` is a remark.",
    wrong="14 01 Hello\n003 00 01\n",
    right=_GREETING,
)
INVALID_LITERAL = warning(
    "invalid-literal",
    "The literal of a BLN, INT or FLT instruction is not wholly a number of that type.",
    "What follows the number is cut off. With no number at all, the instruction is ignored.",
    wrong="12 01 9.99\n03 00 01\n",
    right="13 01 9.99\n03 00 01\n",
    unparsed=True,
    has_safe_fix=True,
)
UNKNOWN_DEVICE = warning(
    "unknown-device",
    "A device's number is not 0 to 3.",
    "The instruction is ignored. Often the bank was written first: the device comes first.",
    wrong="14 07 Hello\n03 07 00\n",
    right="14 07 Hello\n03 00 07\n",
)
WRONG_DEVICE_DIRECTION = warning(
    "wrong-device-direction",
    "A value is sent to IN or BTN, or received from OUT.",
    "The instruction is ignored. Only RND works in both directions.",
    wrong="04 00 01\n03 00 01\n",
    right="04 01 01\n03 00 01\n",
)
DUPLICATE_BANK_NAME = warning(
    "duplicate-bank-name",
    "A bank is named twice, or two banks have one name.",
    "Only a bank's first name is shown, and banks that share one cannot be told apart in the listing.",
    wrong=f"02 01 greeting\n02 01 text\n{_GREETING}",
    right=f"02 01 greeting\n{_GREETING}",
)
UNCONVERTED_INPUT = warning(
    "unconverted-input",
    "A line from IN is used as a number.",
    "IN always gives a string. On a string `+` joins text, other arithmetic is ignored, and IF> and IF< "
    "fail.",
    wrong="04 01 01\n37 01\n03 00 01\n",
    right="04 01 01\n06 12 01\n37 01\n03 00 01\n",
)
SKIP_HITS_NO_OP = warning(
    "skip-hits-no-op",
    "A test guards nothing.",
    "A failed test skips exactly one instruction, and a remark, a label or a bank's name is one.",
    wrong="04 02 01\n12 02 0\n24 01 02\n00 got a key\n03 00 01\n",
    right="04 02 01\n12 02 0\n24 01 02\n;; got a key\n03 00 01\n",
)
FLOAT_TRUNCATED = warning(
    "float-truncated",
    "A float is used with an integer that comes first.",
    "The second bank is read as the first one's type, so the integer 10 times the float 1.5 is 10.",
    wrong="12 01 10\n13 02 1.5\n32 01 02\n03 00 01\n",
    right="13 01 10\n13 02 1.5\n32 01 02\n03 00 01\n",
)
PRINTS_ARRAY = warning(
    "prints-array",
    "An array is sent to OUT.",
    "That prints an empty line, whatever the array holds.",
    wrong="15 01\n12 02 7\n51 01 02\n03 00 01\n",
    right="15 01\n12 02 7\n51 01 02\n52 01 02\n03 00 02\n",
)
IMPLICIT_CONVERSION = info(
    "implicit-conversion",
    "A string, a boolean or an array is read as a number.",
    "It works, but hides mistakes: a string that does not start with a number counts as 0.",
    wrong="12 01 10\n14 02 32\n30 01 02\n03 00 01\n",
    right="12 01 10\n12 02 32\n30 01 02\n03 00 01\n",
)
