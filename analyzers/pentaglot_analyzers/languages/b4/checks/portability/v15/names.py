"""Names that clash in the reference, which compiles its library and its own labels along with the program."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.checks.portability.v15.evaluation import routine
from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Label, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.text.source import Edit

# Patterns for what `_routines` gives.
_TEXT = "print_|render_char|draw_hex"
_BOXES = "draw_square|draw_rect"
_ROWS = f"{_BOXES}|draw_hline|circle_filled"
_SHAPES = f"{_ROWS}|set_pixel|draw_(vline|circle|line)"
_WIDE_TEXT = "print_[us]32"
_FETCH = f"array_(set|read|shift)|{_WIDE_TEXT}"
_CLASHES = {
    "addr column pixel": f"{_SHAPES}|get_pixel",
    "a b": rf"^[us]\d\d [^<>]|random|{_FETCH}",
    "carry": f"32 [-+*/%]|{_WIDE_TEXT}",
    "char": f"print_string|{_WIDE_TEXT}",
    "charcode scancode shifted word": r"kbd\.\w+code$",
    "data": f"{_SHAPES}|fast_fill|clear",
    "end fill start": _ROWS,
    "err": f"{_ROWS}|draw_line",
    "f radius": "draw_circle",
    "height width": _BOXES,
    "i ones power": _WIDE_TEXT,
    "index offset": _FETCH,
    "length": f"mem_copy|draw_square|{_FETCH}",
    "mask": f"{_TEXT}|draw_vline|draw_(square|rect)$",
    "num": "print_[us][13]|draw_hex",
    "place": " [/%]",
    "pointer string": "print_string",
    "scratch": _TEXT,
    "seed": "random_seed",
    "sign": r"^s\d\d [*/%]",
    "tmp": "fast_fill|clear",
    "x y": f"{_TEXT}|{_SHAPES}|get_pixel",
}
_CLASHING = {name: pattern for names, pattern in _CLASHES.items() for name in names.split()}
"""For a function's name, the parts of the library that cannot be first used below it."""
_INCLUDES = {
    r"SYS_\w+_ADDR": ("sys.consts", f"{_SHAPES}|get_pixel|get_charcode"),
    "SYS_RANDOM_STATE": ("sys.random", "random"),
    "SYS_KBD_SHIFT": ("sys.kbd.get_charcode", "get_charcode"),
    "sys.vram.shifted_pixels": ("sys.vram.shifted_pixels", f"{_SHAPES}|get_pixel"),
    "sys.vram.glyphs": ("sys.vram.glyphs", _TEXT),
}
"""For the library's variables and labels: what to include, and the other parts that bring them along."""


def findings(model: Model, lines: dict[int, Code]) -> Iterator[Diagnostic]:
    first_uses: dict[str, int] = {}
    for code in cancellable(lines.values(), 32):
        for name in _routines(code):
            first_uses.setdefault(name, code.number)

    def first_use(pattern: str) -> int | None:
        return next((line for name, line in first_uses.items() if re.search(pattern, name)), None)

    functions = {name: body.function for name, (_, body) in model.functions.items()}
    for code in cancellable(lines.values(), 32):
        if isinstance(node := code.statement, tree.Header) and node.keyword == "def":
            name = node.name.text
            line = first_use(_CLASHING[name]) if name in _CLASHING else None
            if line is not None and line > code.number:
                behaviour = f"has a variable {quote(name)} in the library code that line {line + 1} needs"
                yield code.warning(
                    Flaw(node.name, f"{behaviour}, and rejects the clash", "Rename the function")
                )
            elif (stem := _entered(name, functions)) is not None:
                behaviour = f"gives this name to an entry of {quote(stem)}, and rejects the clash"
                yield code.warning(Flaw(node.name, behaviour, "Rename the function"))
    yield from _not_included(lines, first_use)
    if span := model.definition(Label("data")):
        yield unportable(span, "has a label `data` of its own, and rejects the clash", "Rename the label")


def _routines(code: Code) -> Iterator[str]:
    """What the line takes from the library: a name, or a type and an operator."""
    for node in code.nodes:
        match node:
            case tree.Named(keyword="include"):
                yield node.name.text
            case tree.ArrayValue() if node.items and getattr(code.statement, "keyword", "") != "const":
                yield "sys.mem_copy"
            case tree.Assign(operator=sign) if sign.text != "=":
                kind = code.type(node.target)
                if kind.size > 1 or sign.text[0] not in "+-":
                    yield f"{kind.name} {sign.text[0]}"
            case tree.Call() | tree.Index() | tree.Binary():
                name = routine(code, node) or ""
                if name.startswith("sys.") or " " in name:
                    yield name


def _entered(name: str, functions: dict[str, Function | None]) -> str | None:
    """A function `f` has the entry `f_2` for calls with two arguments."""
    stem, _, count = name.rpartition("_")
    other = functions.get(stem)
    return stem if other and count in map(str, range(1, len(other.parameters) + 1)) else None


def _not_included(lines: dict[int, Code], first_use: Callable[[str], int | None]) -> Iterator[Diagnostic]:
    missing = dict(_INCLUDES)
    for code in cancellable(lines.values(), 32):
        for start, named in code.declarations.items():
            is_label = isinstance(named, Label) and not code.model.definition(named)
            if not is_label and not (isinstance(named, Variable) and named.in_library):
                continue
            if pattern := next((each for each in missing if re.match(each, named.name)), None):
                name, others = missing.pop(pattern)
                line = first_use(rf"{name}|^\*$|{others}")
                if line is None or (line > code.number and not is_label):
                    span = code.span(tree.Missing(start, start + len(named.name)))
                    edit = Edit(span.source.span(0, 0, 0), f"include {name}\n")
                    behaviour = "knows this name only once it is included"
                    yield unportable(span, behaviour, f"Add `include {name}`", edit)
