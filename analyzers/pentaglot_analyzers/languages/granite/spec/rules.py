"""The rules that Granite reports: the shared ones, then its own."""

from pentaglot_analyzers.diagnostics import rules as shared
from pentaglot_analyzers.diagnostics.diagnostic import error, warning

DIVISION_BY_ZERO = shared.DIVISION_BY_ZERO.with_example(":d10,0,share:!share\n", ":d10,2,share:!share\n")
DUPLICATE_LABEL = shared.DUPLICATE_LABEL.with_example(
    ":>0,i\n:@up:^i:-up,i,3\n:@up:vi:+up,i,0\n", ":>0,i\n:@up:^i:-up,i,3\n:@down:vi:+down,i,0\n"
)
INVALID_INPUT = shared.INVALID_INPUT
ENDLESS_LOOP = shared.ENDLESS_LOOP
INVALID_TYPE = shared.INVALID_TYPE.with_example(":>ten,n\n:^n:!n\n", ":>10,n\n:^n:!n\n")
MAYBE_UNDEFINED = shared.MAYBE_UNDEFINED.with_example(
    ":?n\n:=show,n,0\n:>some,word\n:@show:!word\n", ":?n:>none,word\n:=show,n,0\n:>some,word\n:@show:!word\n"
)
OVERFLOW = shared.OVERFLOW
STACK_OVERFLOW = shared.STACK_OVERFLOW
SYNTAX_ERROR = shared.SYNTAX_ERROR.with_example(":>hello\n", ":>hello,greeting:!greeting\n")
UNDEFINED_LABEL = shared.UNDEFINED_LABEL.with_example(
    ":>0,i\n:@again:^i\n:-agian,i,3\n", ":>0,i\n:@again:^i\n:-again,i,3\n"
)
UNDEFINED_NAME = shared.UNDEFINED_NAME.with_example(
    ":>1,count\n:$count\n:!count\n", ":>1,count\n:!count\n:$count\n"
)
UNREACHABLE_CODE = shared.UNREACHABLE_CODE.with_example(":>hi,text\n:~\n:!text\n", ":>hi,text\n:!text\n:~\n")
UNUSED_LABEL = shared.UNUSED_LABEL.with_example(":@start\n:>hi,text:!text\n", ":>hi,text:!text\n")
UNUSED_VARIABLE = shared.UNUSED_VARIABLE.with_example(
    ":>1,width:>2,height\n:!width\n", ":>1,width:>2,height\n:!width:!height\n"
)
UNKNOWN_CODE = shared.UNKNOWN_CODE.with_example(
    ":0 pentaglot-ignore unused-lable\n:@start\n", ":0 pentaglot-ignore unused-label\n:>hi,text:!text\n"
)

PADDED_NUMBER = warning(
    "padded-number",
    "A value would be an integer without its blanks.",
    "Blanks count in a value, so this stores text, and arithmetic on it fails.",
    wrong=":> 10,x:!x\n",
    right=":>10,x:!x\n",
)
RETURN_WITHOUT_PUSH = error(
    "return-without-push",
    "A `:|` is reached with nowhere to return to.",
    "Only `:#` remembers a place. A subroutine that is entered by a plain jump, or by running into it, "
    "stops the program at its `:|`.",
    wrong=":<greet\n:@greet\n:>hi,text:!text\n:|\n",
    right=":#:<greet\n:~\n:@greet\n:>hi,text:!text\n:|\n",
)
