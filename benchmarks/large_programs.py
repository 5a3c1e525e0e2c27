"""Large, correct programs in which every few lines bring new variables and labels or functions."""

from typing import NamedTuple


class Recipe(NamedTuple):
    """In `piece`, {n} is its number and {m} the one before. `mistake` is `line` with one more character.

    After all the pieces come `middle`, a `later` for each piece, and `closing`.
    """

    extension: str
    opening: str
    piece: str
    line: str
    mistake: str
    middle: str = ""
    later: str = ""
    closing: str = ""


RECIPES = {
    "snowflake": Recipe(
        "sn",
        "12 1 1\n12 100 0\n",
        "02 {n}0 total {n}\n02 {n}1 limit {n}\n05 {n}0 {m}0\n12 {n}1 {n}\n01 {n} loop {n}\n30 {n}0 1\n"
        "25 {n}0 {n}1\n20 {n}\n31 {n}1 {n}0\n03 00 {n}1\n",
        "30 {n}0 1",
        "30 {n}0 17",
    ),
    "granite": Recipe(
        "granite",
        ":>0,total10\n",
        ":0 Part {n}\n:%total{m},total{n}\n:>{n},limit{n}\n:@loop{n}\n:^total{n}\n:mtotal{n},2,twice\n"
        ":=done{n},twice,7\n:-loop{n},total{n},limit{n}\n:@done{n}\n:!total{n}\n",
        ":^total{n}",
        ":^total{n}x",
    ),
    "pongo": Recipe(
        "pgo",
        "short total10;\n",
        "# Part {n}\nshort total{n} = total{m} % 9;\nshort limit{n} = {n};\nlbl loop{n};\n"
        "total{n} = total{n} + 1;\ntotal{n} == 7 thengoto done{n};\ntotal{n} < limit{n} thengoto loop{n};\n"
        "lbl done{n};\nprintln total{n};\nsmash limit{n};\n",
        "total{n} = total{n} + 1;",
        "total{n} = total{n}x + 1;",
    ),
    "b4": Recipe(
        "b4",
        "def part10(u16 limit) -> u16\n  return limit\n",
        "global u16 total{n} = 0\n// Part {n}\ndef part{n}(u16 limit) -> u16\n"
        "  let u16 sum{n} = part{m}({n})\n"
        "  for let u16 i = 0; i < limit; i++\n    if i > {n}\n      break\n    sum{n} += i\n"
        "  total{n} += sum{n}\n  return total{n}\n",
        "    sum{n} += i",
        "    sum{n}x += i",
    ),
    "knl": Recipe(
        "k",
        "var total10;\n",
        "// Part {n}\nvar total{n}; var limit{n};\ntotal{m} @ total{n} $;\n{n} limit{n} $;\nlabel loop{n};\n"
        "total{n} @ 1 + total{n} $;\nif 7 total{n} @ = then\n0 limit{n} $; end\n"
        "if limit{n} @ total{n} @ <; goto loop{n}; end\nprint total{n};\n",
        "total{n} @ 1 + total{n} $;",
        "total{n}x @ 1 + total{n} $;",
    ),
}


# Shapes that gain less from chunks: a main program that calls subroutines far below it, or one function.
HARD_RECIPES = {
    "snowflake": RECIPES["snowflake"]._replace(
        piece="05 {n}0 {m}0\n01 {n}1 loop {n}\n30 {n}0 1\n12 {n}2 {n}2\n20 {n}3\n01 {n}2\n03 00 {n}0\n",
        middle="20 2\n",
        later="01 {n}3\n12 {n}1 {n}\n25 {n}0 {n}1\n20 {n}1\n31 {n}0 {n}1\n21 {n}2\n",
        closing="01 2\n",
    ),
    "granite": RECIPES["granite"]._replace(
        piece=":%total{m},total{n}\n:@loop{n}\n:^total{n}\n:#:<part{n}\n:-loop{n},total{n},limit{n}\n",
        middle=":~\n",
        later=":@part{n}\n:>{n},limit{n}\n:mtotal{n},2,twice\n:!twice\n:|\n",
    ),
    "pongo": RECIPES["pongo"]._replace(
        piece="short total{n} = total{m} % 9;\nlbl loop{n};\ntotal{n} = total{n} + 1;\ngoto part{n};\n"
        "lbl back{n};\ntotal{n} < {n} thengoto loop{n};\n",
        middle="exit;\n",
        later="lbl part{n};\ntotal{n} == 7 thengoto back{n};\nprintln total{n};\ngoto back{n};\n",
    ),
    "b4": RECIPES["b4"]._replace(
        opening="def part10(u16 limit) -> u16\n  let u16 sum10 = 0\n  let u16 i = 0\n",
        piece="  // Part {n}\n  let u16 sum{n} = sum{m}\n  for i = 0; i < limit; i++\n    if i > {n}\n"
        "      break\n    sum{n} += i\n  if sum{n} > {n}\n    sum{n} -= limit\n  else\n    sum10 += sum{n}\n",
        middle="  return sum10\n",
    ),
    "knl": RECIPES["knl"]._replace(
        opening="var total10; var back;\n",
        piece="var total{n}; total{m} @ total{n} $;\nlabel loop{n};\ntotal{n} @ 1 + total{n} $;\n"
        "resume{n} @ back $; goto part{n};\nlabel resume{n};\nif {n} total{n} @ <; goto loop{n}; end\n",
        middle="goto done;\n",
        later="label part{n};\nif 7 total{n} @ = then\nprint total{n}; end\ngoto back;\n",
        closing="label done;\n",
    ),
}


class Program(NamedTuple):
    """Line number `at` reads `line`. `mistake` in its place gives a diagnostic; a name is at `column`."""

    language: str
    extension: str
    text: str
    at: int
    line: str
    mistake: str
    column: int


def large_program(language, lines, recipe=None):
    recipe = recipe or RECIPES[language]
    numbers = range(11, 11 + lines // (recipe.piece + recipe.later).count("\n"))
    pieces, later = (
        "".join(part.format(n=n, m=n - 1) for n in numbers) for part in (recipe.piece, recipe.later)
    )
    text = recipe.opening + pieces + recipe.middle + later + recipe.closing
    line, mistake = (form.format(n=numbers[len(numbers) // 2]) for form in (recipe.line, recipe.mistake))
    column = len(line) - len(line.lstrip()) + 3
    return Program(language, recipe.extension, text, text.split("\n").index(line), line, mistake, column)
