"""Low-level views of the machine: its word memory as bytes, and its statements as instructions."""

from __future__ import annotations

import base64

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable, quote
from pentaglot_interpreters.inspection import Variable
from pentaglot_interpreters.program import Program, StepKind
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json

_MOST_BYTES = 2**20
_MOST_INSTRUCTIONS = 10_000


def memory_reference(program: Program, variable: Variable) -> str | None:
    """The protocol's addresses count bytes, not words."""
    place = variable.place
    if place is None or place.slot != program.memory_slot or place.items is None:
        return None
    return hex(place.items.start * program.word_bits // 8)


def read_memory(session: Session, arguments: Arguments) -> Json:
    debugger = session.stopped
    if debugger.program.memory_slot is None:
        raise RequestError(f"{debugger.analysis.language.title} has no addressable memory.")
    words, width = debugger.machine.slots[debugger.program.memory_slot], debugger.program.word_bits // 8
    start = _address(arguments) + (arguments.optional("offset", int) or 0)
    count = arguments.count("count")
    if start < 0:
        return {"address": hex(0), "unreadableBytes": min(-start, count)}
    end = min(start + min(count, _MOST_BYTES), len(words) * width)
    modulus = 1 << 8 * width
    covering = words[start // width : -(-end // width)]
    data = b"".join((word % modulus).to_bytes(width, "little") for word in covering)
    data = data[start % width :][: max(end - start, 0)]
    beyond = min(count, max(start + count - len(words) * width, 0))
    return {"address": hex(start), "data": base64.b64encode(data).decode(), "unreadableBytes": beyond}


def disassemble(session: Session, arguments: Arguments) -> Json:
    """Editors offer stepping by instruction in this view. An address is a statement's number."""
    offsets = (arguments.optional(name, int) or 0 for name in ("offset", "instructionOffset"))
    first = _address(arguments) + sum(offsets)
    count = min(arguments.count("instructionCount"), _MOST_INSTRUCTIONS)
    return {"instructions": [_instruction(session, position) for position in range(first, first + count)]}


def _instruction(session: Session, position: int) -> Json:
    program = session.launched.debugger.program
    if not 0 <= position < program.size:
        return {
            "address": hex(position) if position >= 0 else "-1",
            "instruction": "",
            "presentationHint": "invalid",
        }
    span = program.span(position)
    text = "" if program.step_kind(position) is StepKind.SYNTHETIC else printable(" ".join(span.text.split()))
    where = {"location": session.client.source(span.source), **session.client.range(span)}
    return {"address": hex(position), "instruction": text, **where}


def _address(arguments: Arguments) -> int:
    reference = arguments.required("memoryReference", str)
    try:
        return int(reference, 16 if reference[:2].lower() == "0x" else 10)
    except ValueError:
        raise RequestError(f"{quote(reference)} is not an address.") from None


HANDLERS = {"readMemory": read_memory, "disassemble": disassemble}
