"""Large, correct programs in which every few lines bring new variables and labels or functions."""

from typing import NamedTuple


class Recipe(NamedTuple):
    """In `piece`, {n} is its number and {m} the one before. `mistake` is `line` with one more character."""

    extension: str
    opening: str
    piece: str
    line: str
    mistake: str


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
    numbers = range(11, 11 + lines // recipe.piece.count("\n"))
    text = recipe.opening + "".join(recipe.piece.format(n=n, m=n - 1) for n in numbers)
    line, mistake = (form.format(n=numbers[len(numbers) // 2]) for form in (recipe.line, recipe.mistake))
    column = len(line) - len(line.lstrip()) + 3
    return Program(language, recipe.extension, text, text.split("\n").index(line), line, mistake, column)
