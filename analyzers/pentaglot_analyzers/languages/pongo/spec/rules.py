"""The diagnostic codes that only Pongo has."""

from pentaglot_analyzers.diagnostics.rules import Rule

RULES = (
    Rule(
        "assignment-in-condition",
        "A condition has `=` where `==` was meant.",
        "`=` gives a variable a value, and only `==` compares. The program does not start.",
        "pongo",
        wrong="short n = input;\nn = 0 thengoto done;\nprintln n;\nlbl done;\n",
        right="short n = input;\nn == 0 thengoto done;\nprintln n;\nlbl done;\n",
        unparsed=True,
    ),
    Rule(
        "constant-condition",
        "A conditional jump is always taken, or never.",
        "A plain jump, or none, says the same more clearly. Or a variable was meant in the condition.",
        "pongo",
        wrong="short n = input;\n1 > 9 thengoto done;\nprintln n;\nlbl done;\n",
        right="short n = input;\nn > 9 thengoto done;\nprintln n;\nlbl done;\n",
    ),
    Rule(
        "index-precedence",
        "An addition after `@` is not part of the index.",
        "As a value, `b @ i + 1` adds 1 to element `i`, although before `=` it means element `i + 1`.",
        "pongo",
        wrong="buff b = 4;\nshort i = input;\nprintln b @ i + 1;\n",
        right="buff b = 4;\nshort i = input;\nprintln b @ (i + 1);\n",
    ),
    Rule(
        "missing-semicolon",
        "The last statement has no `;`.",
        "Classic Pongo lets that pass, but the next statement that is added will run into it.",
        "pongo",
        wrong='println "hi"\n',
        right='println "hi";\n',
    ),
    Rule(
        "name-clash",
        "A label and a variable have the same name.",
        "Classic Pongo keeps the two apart, though a reader may not. In b1 it stops the program.",
        "pongo",
        wrong="short n = 3;\nlbl n;\nn = n - 1;\nn > 0 thengoto n;\n",
        right="short n = 3;\nlbl again;\nn = n - 1;\nn > 0 thengoto again;\n",
    ),
    Rule(
        "smash-undeclared",
        "A name is smashed where no such variable exists.",
        "It is misspelt, or smashed already. Classic Pongo does nothing, and b1 stops the program.",
        "pongo",
        wrong="short n = 1;\nprintln n;\nsmash n;\nsmash n;\n",
        right="short n = 1;\nprintln n;\nsmash n;\n",
    ),
)
