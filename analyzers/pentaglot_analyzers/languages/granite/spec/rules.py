"""The diagnostic codes that only Granite has."""

from pentaglot_analyzers.diagnostics.rules import Rule

RULES = (
    Rule(
        "padded-number",
        "A value would be an integer without its blanks.",
        "Blanks count in a value, so this stores text, and arithmetic on it fails.",
        "granite",
        wrong=":> 10,x:!x\n",
        right=":>10,x:!x\n",
    ),
    Rule(
        "return-without-push",
        "A `:|` is reached with nowhere to return to.",
        "Only `:#` remembers a place. A subroutine that is entered by a plain jump, or by running into it, "
        "stops the program at its `:|`.",
        "granite",
        wrong=":<greet\n:@greet\n:>hi,text:!text\n:|\n",
        right=":#:<greet\n:~\n:@greet\n:>hi,text:!text\n:|\n",
    ),
)
