"""The rules that Blizzard 4 reports: the shared ones, then its own."""

from pentaglot_analyzers.diagnostics import rules as shared
from pentaglot_analyzers.diagnostics.diagnostic import error, warning

_DOUBLE = "def double(u16 n) -> u16\n  return n + n\n"
_POINT = "struct point\n  u16 x\n  u16 y\n"

ASSIGN_TO_CONST = shared.ASSIGN_TO_CONST.with_example(
    "const u16 limit 3\nlimit = 4\nsys.print_u16(limit)\n",
    "var u16 limit 3\nlimit = 4\nsys.print_u16(limit)\n",
)
DIVISION_BY_ZERO = shared.DIVISION_BY_ZERO.as_warning()
DUPLICATE_LABEL = shared.DUPLICATE_LABEL
EXPRESSION_TOO_COMPLEX = shared.EXPRESSION_TOO_COMPLEX.with_example(
    "var u16 a 2\nvar u16 b a + a * a\nsys.print_u16(b)\n",
    "var u16 a 2\nvar u16 b a * a\nb += a\nsys.print_u16(b)\n",
)
INDEX_OUT_OF_RANGE = shared.INDEX_OUT_OF_RANGE.as_warning()
ENDLESS_LOOP = shared.ENDLESS_LOOP
INVALID_TYPE = shared.INVALID_TYPE
OVERFLOW = shared.OVERFLOW
REDECLARED = shared.REDECLARED
RESERVED_NAME = shared.RESERVED_NAME
SHADOWING = shared.SHADOWING
STACK_OVERFLOW = shared.STACK_OVERFLOW
SYNTAX_ERROR = shared.SYNTAX_ERROR
UNDEFINED_LABEL = shared.UNDEFINED_LABEL
UNDEFINED_NAME = shared.UNDEFINED_NAME
UNREACHABLE_CODE = shared.UNREACHABLE_CODE
UNUSED_VARIABLE = shared.UNUSED_VARIABLE
WRONG_DIALECT = shared.WRONG_DIALECT
UNKNOWN_CODE = shared.UNKNOWN_CODE

message = "Indentation alone says where a block ends. Each level is two spaces, and never a tab."
BAD_INDENT = error(
    "bad-indent",
    "A line is not indented as its place demands.",
    message,
    wrong='if true\n    sys.print_string("yes")\n',
    right='if true\n  sys.print_string("yes")\n',
    unparsed=True,
    has_safe_fix=True,
)
message = "The members are those in the `struct` block."
UNKNOWN_MEMBER = error(
    "unknown-member",
    "A struct has no such member, or an array no such method.",
    message,
    wrong=_POINT + "let point p = <1,2>\nsys.print_u16(p.z)\n",
    right=_POINT + "let point p = <1,2>\nsys.print_u16(p.y)\n",
)
message = "Each of its names starts with `sys.`, and those that draw with `sys.vram.`."
UNKNOWN_LIBRARY = error(
    "unknown-library",
    "The standard library has nothing of this name.",
    message,
    wrong="sys.clear()\n",
    right="sys.vram.clear()\n",
)
message = "Strings are limited to the ASCII codes 32 to 127, and have no escapes."
BAD_CHARACTER = error(
    "bad-character",
    "A string holds a character that the machine lacks.",
    message,
    wrong='sys.print_string("café")\n',
    right='sys.print_string("cafe")\n',
)
message = "Arguments go by position, and only those with a default may be left out."
ARGUMENT_COUNT = error(
    "argument-count",
    "A call has too few or too many arguments.",
    message,
    wrong=_DOUBLE + "sys.print_u16(double())\n",
    right=_DOUBLE + "sys.print_u16(double(4))\n",
)
message = "A call can only leave out its last arguments."
DEFAULT_ORDER = error(
    "default-order",
    "A parameter with no default follows one that has one.",
    message,
    wrong="def show(u16 row = 0, u16 n)\n  sys.print_u16(n, 0, row)\n",
    right="def show(u16 n, u16 row = 0)\n  sys.print_u16(n, 0, row)\n",
)
message = "It gives every member, in the order of the `struct` block."
STRUCT_ARITY = error(
    "struct-arity",
    "A struct value has too few or too many members.",
    message,
    wrong=_POINT + "let point p = <1>\nsys.print_u16(p.x)\n",
    right=_POINT + "let point p = <1,2>\nsys.print_u16(p.x)\n",
)
NOT_CONSTANT = error(
    "not-constant",
    "A value that must be known before the run is not.",
    "A constant, a capacity, an array's first items and the count of a `repeat` cannot use variables or "
    "calls.",
    wrong="let u16 n = 3\nlet u16 sum = 0\nrepeat n\n  sum += n\nsys.print_u16(sum)\n",
    right="const u16 N = 3\nlet u16 sum = 0\nrepeat N\n  sum += N\nsys.print_u16(sum)\n",
)
message = "The machine shifts by one place, so a longer shift is spelt out before the run."
SHIFT_COUNT = error(
    "shift-count",
    "The count of a shift is not a plain number.",
    message,
    wrong="let u16 n = 3\nsys.print_u16(1 << n)\n",
    right="let u16 n = 3\nsys.print_u16(2 ** n)\n",
)
MISSING_INITIALISER = error(
    "missing-initialiser",
    "A declaration needs a value.",
    "An array always needs its list of items. So does a struct in the classic dialect, and a constant in "
    "1.5.",
    wrong="let array scores\n",
    right="let array scores = (u16,8)[]\nsys.print_u16(scores.len())\n",
)
message = "The extra items would overwrite other memory."
ARRAY_TOO_LONG = error(
    "array-too-long",
    "An array starts with more items than it has room for.",
    message,
    wrong="let array a = (u16,2)[1,2,3]\nsys.print_u16(a[0])\n",
    right="let array a = (u16,3)[1,2,3]\nsys.print_u16(a[0])\n",
)
message = "Arrays cannot be assigned, passed or returned. Only their items can."
ARRAY_AS_VALUE = error(
    "array-as-value",
    "An array is used as a whole.",
    message,
    wrong="let array a = [1,2]\nsys.print_u16(a)\n",
    right="let array a = [1,2]\nsys.print_u16(a[0])\n",
)
message = "Constants, parameters and functions cannot be freed."
BAD_FREE = error(
    "bad-free",
    "`free` names something that is not a variable.",
    message,
    wrong="const u16 n 1\nsys.print_u16(n)\nfree n\n",
    right="var u16 n 1\nsys.print_u16(n)\nfree n\n",
)
message = "Only `while` and `for` count as loops here, and `repeat` does not."
OUTSIDE_LOOP = error(
    "outside-loop",
    "`break` or `continue` is not in a loop.",
    message,
    wrong="repeat 3\n  break\n",
    right="while true\n  break\n",
)
message = "The main program ends after its last line, or at `{stop}`."
RETURN_OUTSIDE_FUNCTION = error(
    "return-outside-function",
    "`return` is not in a function.",
    message,
    wrong='sys.print_string("bye")\nreturn\n',
    right='sys.print_string("bye")\n{stop}\n',
)
message = "A function gives a value exactly when its header ends in `-> type`."
RETURN_VALUE = error(
    "return-value",
    "A `return` lacks the value that its function promises, or has one that it does not.",
    message,
    wrong="def double(u16 n)\n  return n + n\n",
    right=_DOUBLE,
)
MISSING_RETURN = warning(
    "missing-return",
    "A function that promises a value can reach its end.",
    "It then gives what `__return` holds, which starts as zero, so a function that stores there gets no "
    "warning. The 1.5 dialect refuses a function with no `return` at all.",
    wrong="def sign(s16 n) -> s16\n  if n < 0\n    return -1\n",
    right="def sign(s16 n) -> s16\n  if n < 0\n    return -1\n  return 1\n",
)
message = "A `sig` only announces a function, so that it can be called above its definition."
MISSING_DEFINITION = error(
    "missing-definition",
    "A function is called that has a `sig` but no `def`.",
    message,
    wrong="sig double(u16 n) -> u16\nsys.print_u16(double(2))\n",
    right="sig double(u16 n) -> u16\nsys.print_u16(double(2))\n" + _DOUBLE,
)
SIGNATURE_MISMATCH = warning(
    "signature-mismatch",
    "A `sig` and its `def` have different types.",
    "Calls above the definition go by the `sig`, so the function reads other words than they wrote.",
    wrong="sig double(u32 n) -> u16\n" + _DOUBLE,
    right="sig double(u16 n) -> u16\n" + _DOUBLE,
)
message = "The instructions are `write`, `copy`, `goto` and `stop`. Data is one number or label a line."
BAD_ASM = error(
    "bad-asm",
    "A line of assembly or of data cannot be read.",
    message,
    wrong="{move 255 vram.0}\n",
    right="{write 255 vram.0}\n",
    unparsed=True,
    has_safe_fix=True,
)
UNSUPPORTED_ASM = warning(
    "unsupported-asm",
    "The assembly needs machine code in memory, and there is none.",
    "Programs run statement by statement, so `call`, `return`, computed jumps and jumps out of a "
    "function have nowhere to go. It is a warning, and an error in a run that gets there.",
    wrong="def done()\n  {return 0 0}\n",
    right="def done()\n  return\n",
)
NO_FLASH = warning(
    "no-flash",
    "An address is in the flash storage, and there is none.",
    "The 1.5 machine has flash at 8192 to 10239. Here a read of it gives 0, and a write is lost.",
    wrong="sys.print_u16(#[8192]#)\n",
    right="sys.print_u16(#[~stored]#)\n### stored:\n7\n###\n",
)
AMBIGUOUS_DIALECT = warning(
    "ambiguous-dialect",
    "Both dialects accept the file, and they differ here.",
    "A file that shows no dialect is read as classic. Choose one with `--dialect` or a setting, or "
    "declare a variable with `var` or `let`.",
    wrong="sys.print_u16(6 ^ 3)\n",
    right="let u16 n = 6\nsys.print_u16(n ^ 3)\n",
)
message = "Words count from 0, and the high word of a 32-bit number comes first."
WORD_INDEX = error(
    "word-index",
    "A word of a value is not chosen, or does not exist.",
    message,
    wrong="let u32 n = 7\nsys.print_u16(#$n[2]#)\n",
    right="let u32 n = 7\nsys.print_u16(#$n[1]#)\n",
)
TOO_LARGE = error(
    "too-large",
    "The program does not fit the machine.",
    "Its data, strings, globals and top-level variables share 49,152 words. In the classic dialect, "
    "variables have 16,384 of those.",
    wrong="let array a = (u32,30000)[1]\nsys.print_u32(a[0])\n",
    right="let array a = (u16,30000)[1]\nsys.print_u16(a[0])\n",
)
IMPLICIT_SIGN_CAST = warning(
    "implicit-sign-cast",
    "A signed number is used as an unsigned one, or the other way round.",
    "The bits are kept, so -1 becomes 65535. Two variables are compared as the type of the right one.",
    wrong="let s16 n = -1\nsys.print_u16(n)\n",
    right="let s16 n = -1\nsys.print_s16(n)\n",
)
INTEGER_CONDITION = warning(
    "integer-condition",
    "An `if` tests a number.",
    "Only its lowest bit counts, so 2 is false.",
    wrong="let u16 n = 2\nif n\n  sys.print_u16(n)\n",
    right="let u16 n = 2\nif n != 0\n  sys.print_u16(n)\n",
)
DISCARDED_RESULT = warning(
    "discarded-result",
    "A function's result is not used.",
    "Arguments are copies, so a call that only works out a value changes nothing.",
    wrong=_DOUBLE + "let u16 n = 2\ndouble(n)\n",
    right=_DOUBLE + "let u16 n = 2\nn = double(n)\n",
)
SURPRISING_GROUPING = warning(
    "surprising-grouping",
    "Operators are not applied in the usual order.",
    "There is no precedence. In 1.5 the operator with spaces goes last and the rest from left to right; "
    "in the classic dialect the middle one of three goes last.",
    wrong="let u16 n = 2\nsys.print_u16(n+n*3)\n",
    right="let u16 n = 2\nsys.print_u16(n*3 + n)\n",
)
OFF_SCREEN = warning(
    "off-screen",
    "A constant position is not on the screen.",
    "Pixels count from 0 to 127, and the cells of text from 0 to 15.",
    wrong='sys.print_string("hi", 0, 64)\n',
    right='sys.print_string("hi", 0, 8)\n',
)
NOT_PORTABLE = warning(
    "not-portable",
    "The reference compiler rejects this, or compiles it wrongly.",
    "The manual allows it and it runs here, but it would not work on the real machine. If you only run "
    'programs here, put `not-portable = "off"` under `[severities]` in `pentaglot.toml`.',
    wrong="let u16 n = 2\nn+=1\nsys.print_u16(n)\n",
    right="let u16 n = 2\nn += 1\nsys.print_u16(n)\n",
)
MAIN_NEVER_CALLED = warning(
    "main-never-called",
    "A program has a function `main`, but calls nothing.",
    "A run is the statements outside all functions, from the top. No function is called for its name.",
    wrong='def main()\n  sys.print_string("hi")\n',
    right='def main()\n  sys.print_string("hi")\nmain()\n',
)
ENDLESS_RECURSION = warning(
    "endless-recursion",
    "A function calls itself with no way to stop.",
    "Each call takes room on the stack, so the run ends in `stack-overflow`.",
    wrong="def count(u16 n)\n  count(n - 1)\ncount(3)\n",
    right="def count(u16 n)\n  if n > 0\n    count(n - 1)\ncount(3)\n",
)
message = "An array's capacity is fixed where it is declared. The run stops here."
ARRAY_FULL = error("array-full", "An item is added to an array that has no room left.", message)
message = "There is no item to give, so the run stops."
ARRAY_EMPTY = error("array-empty", "`pop` is called on an array with no items.", message)
message = "The index may be at most the array's length. The run stops here."
INSERT_INDEX = error("insert-index", "An item is inserted past the end of an array.", message)
message = "Its first two words were overwritten, perhaps by a write past the end of an array. The run stops."
BAD_RETURN = error("bad-return", "A function's frame no longer says where to return to.", message)
