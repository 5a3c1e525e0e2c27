"""The function names that break the classic library, whose routines are compiled at their first use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Site, Term
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.syntax import tree

# For each routine, the likely function names that it was seen to reject, and the routine that it brings in.
_ROUTINES = {
    "mem_copy": ("length", ""),
    "u16_multiply": ("a b", ""),
    "u16_divide": ("a b place", ""),
    "u16_modulo": ("a b", "u16_divide"),
    "s16_multiply": ("a b sign", ""),
    "s16_divide": ("a b sign place", ""),
    "s16_modulo": ("a b", "s16_divide"),
    "u32_divide": ("a b place", ""),
    "s32_multiply": ("a b sign", ""),
    "s32_divide": ("a b sign place", ""),
    "vram.render_char": ("x y mask scratch", ""),
    "vram.set_pixel": ("x y data large small addr", ""),
    "vram.fast_fill": ("data tmp", ""),
    "vram.clear": ("", "vram.fast_fill"),
    "vram.draw_square": ("length counter data", "vram.set_pixel"),
    "vram.draw_circle": ("radius f dx dy data", "vram.set_pixel"),
    "vram.draw_line": ("dx dy err data", "vram.set_pixel"),
    "print_string": ("string pointer char", "vram.render_char"),
    "print_u16": ("num", "vram.render_char"),
    "print_u16_as_hex": ("num", "vram.render_char"),
    "print_s16": ("num negative", "print_u16"),
    "print_u32": ("num char power powers ones i a b carry index offset", "mem_copy"),
    "print_s32": ("num negative", "print_u32"),
    "kbd.scancode_to_charcode": ("scancode shifted word charcode", ""),
}
_OPERATORS = {"*": "multiply", "/": "divide", "%": "modulo"}


def _routine(term: Term) -> str:
    if isinstance(term.value, typed.Invoke) and term.value.function.in_library:
        return term.value.function.name.removeprefix("sys.")
    if isinstance(term.value, typed.Operation) and term.operator in _OPERATORS:
        return f"{term.value.operands.name}_{_OPERATORS[term.operator]}"
    return ""


def _uses(model: Model, sites: Sequence[Site]) -> Iterator[tuple[int, str]]:
    yield from ((site.line, _routine(term)) for site in sites for term in site.walk())
    for line in range(len(model.source.lines)):
        match None if model.data_at(line) else model.line(line).statement:
            case tree.Declare(value=tree.ArrayValue()):
                yield line, "mem_copy"
            case tree.Named(keyword="include", name=name):
                names = _ROUTINES if name.text == "*" else [name.text.removeprefix("sys.")]
                yield from ((line, each) for each in names)


def findings(model: Model, sites: Sequence[Site]) -> Iterator[Diagnostic]:
    loaded: dict[str, int] = {}
    for line, routine in sorted(_uses(model, sites)):
        while routine in _ROUTINES:
            loaded.setdefault(routine, line)
            routine = _ROUTINES[routine][1]
    for routine, line in loaded.items():
        for name in _ROUTINES[routine][0].split():
            function = model.functions[name][1].function if name in model.functions else None
            if function and (span := model.definition(function)) and span.line < line:
                behaviour = (
                    f"rejects this name, since its `sys.{routine}` has a variable called {quote(name)}"
                )
                yield unportable(span, behaviour, "Rename the function")
