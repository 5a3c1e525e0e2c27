"""Programs that clearly cannot fit the machine, whose RAM also holds their code."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import RAM, WORDS
from pentaglot_analyzers.languages.b4.syntax import tree

_INSTRUCTION_WORDS = 3
# The least that the library's text and shapes take, with the font.
_LIBRARY_WORDS = {
    ("sys.print_", "sys.vram.render_char"): 1040,
    ("sys.vram.draw_rect", "sys.vram.draw_circle"): 600,
}


def findings(model: Model, lines: dict[int, Code]) -> Iterator[Diagnostic]:
    room = WORDS - RAM
    # A constant that is no array or string is part of the instructions that use it.
    inlined = sum(v.type.size for _, unit in model.units for v, _ in unit.constants if not v.type.item)
    data = model.addresses.main_end - model.addresses.origin - inlined
    called = {
        call.function.name for _, unit in model.units for call in unit.calls if call.function.in_library
    }
    if not model.addresses.library_labels:
        data += sum(n for names, n in _LIBRARY_WORDS.items() if any(f.startswith(names) for f in called))
    sizes = {code: _INSTRUCTION_WORDS * code.rounds * _instructions(code) for code in lines.values()}
    used, total = data, data + sum(sizes.values())
    for code, size in sizes.items():
        used += size
        if used > room:
            behaviour = (
                f"needs at least {total:,} words for this program's code and data, and RAM has {room:,}"
            )
            yield code.warning(
                Flaw(code.statement, behaviour, "Shorten the code, or make the arrays smaller")
            )
            return


def _instructions(code: Code) -> int:
    """The fewest that the line can take."""
    count = 0
    for node in code.nodes:
        match node:
            case tree.Binary():
                count += 1 if node.operator.text in ("<<", ">>") else 2
            case tree.Index():
                count += 3
            case tree.Call() if code.callee(node):
                count += 3 + len(node.arguments)
            case tree.Assign():
                count += 1 if node.operator.text == "=" else 3
            case tree.Declare() if node.value and node.keyword != "const":
                count += 1
            case tree.Instruction(is_label=False) | tree.For():
                count += 1
            case tree.Command() if node.keyword not in ("pass", "repeat"):
                count += 1
    return count
