"""KNL's runtime library: the parts of its keywords that generated code calls."""

from __future__ import annotations

import os
from typing import NoReturn

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, FIRST_ADDRESS
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Fail, fail
from pentaglot_interpreters.languages.knl.slots import TEXT_KINDS, packed, unpacked
from pentaglot_interpreters.machine import Fault

_TICK_SECONDS = 1e-5
_LONGEST_SLEEP_SECONDS = 4e6  # More overflows the system call on Windows.


def unbound(name: str, is_jump: bool = False) -> Fail:
    if is_jump:
        return fail(rules.UNDEFINED_LABEL, f"There is no label or variable {quote(name)} here.")
    message = f"{quote(name)} is not declared here. Its declaration has to run first."
    return fail(rules.UNDEFINED_NAME, message)


def unbind(bindings: list[int], shadowed: list[int], level: int) -> None:
    while shadowed[-1] == level:
        bindings[shadowed[-3]] = shadowed[-2]
        del shadowed[-3:]


def refuse_address(address: int, size: int) -> NoReturn:
    if FIRST_ADDRESS <= address < size:
        raise Fault(rules.ASSIGN_TO_CONST, f"Address {address} holds a label, which cannot be changed.")
    message = f"Address {address} is outside the memory, which goes from {FIRST_ADDRESS} to {size - 1}."
    raise Fault(rules.INDEX_OUT_OF_RANGE, message)


def allocate(memory: list[int], heap: list[int], cells: int) -> int:
    """First fit, in whole blocks."""
    if cells < 0:
        raise Fault(rules.INDEX_OUT_OF_RANGE, "The size to allocate is negative.")
    wanted = max(-(-cells // BLOCK_CELLS), 1)
    first = _room(heap, wanted)
    if first is None:
        message = f"The heap has no room for {cells:,} cells. Use `free` or `#allocate`."
        raise Fault(rules.LIMIT_EXCEEDED, message)
    address = len(memory) // 2 + first * BLOCK_CELLS
    heap[first : first + wanted] = [address] * wanted
    memory[address : address + wanted * BLOCK_CELLS] = [0] * (wanted * BLOCK_CELLS)
    return address


def allocate_array(memory: list[int], heap: list[int], lengths: dict[int, int], cells: int) -> int:
    address = allocate(memory, heap, cells)
    lengths[address] = cells
    return address


def _room(heap: list[int], wanted: int) -> int | None:
    end = 0
    while True:
        try:
            first = end = heap.index(0, end)
        except ValueError:
            return None
        while end < len(heap) and not heap[end]:
            end += 1
            if end - first == wanted:
                return first


def free(heap: list[int], lengths: dict[int, int], address: int) -> None:
    blocks = len(heap)  # The stack is as large as the heap, and comes before it.
    block = address // BLOCK_CELLS - blocks
    if not 0 <= block < blocks or not heap[block]:
        raise Fault(rules.INDEX_OUT_OF_RANGE, f"Address {address} is not allocated, so it cannot be freed.")
    owner = heap[block]
    lengths.pop(owner, None)
    block = owner // BLOCK_CELLS - blocks
    while block < blocks and heap[block] == owner:
        heap[block] = 0
        block += 1


def cells_of(text: str) -> list[int]:
    return [*text.encode("utf-8", "surrogateescape"), 0]


def decoded(cells: list[int]) -> str:
    return bytes(cell & 255 for cell in cells).decode("utf-8", "surrogateescape")


def text_at(memory: list[int], address: int) -> str:
    """A variable that still holds 0 counts as an empty text."""
    if address == 0:
        return ""
    if not FIRST_ADDRESS <= address < len(memory):
        refuse_address(address, len(memory))
    try:
        return decoded(memory[address : memory.index(0, address)])
    except ValueError:
        refuse_address(len(memory), len(memory))


def print_variable(devices: Devices, memory: list[int], binding: int, ending: str) -> None:
    address, kind, _ = unpacked(binding)
    value = memory[address]
    text = text_at(memory, value) if kind in TEXT_KINDS else decoded([value]) if kind == "char" else value
    devices.write(text, ending)


def scan(
    devices: Devices, memory: list[int], heap: list[int], bindings: list[int], name: int, writable: int
) -> None:
    """`writable` is the first address after the labels."""
    cells = cells_of(devices.read_word())
    cell, kind, level = unpacked(bindings[name])
    if not memory[cell] or kind == "char":
        memory[cell] = allocate(memory, heap, len(cells))
    address = memory[cell]
    if not writable <= address <= len(memory) - len(cells):
        refuse_address(address if address < writable else max(address, len(memory)), len(memory))
    memory[address : address + len(cells)] = cells
    bindings[name] = packed(cell, "string", level)


def can_open(devices: Devices, name: str, source_path: str) -> bool:
    folders = (devices.working_directory, os.path.dirname(source_path))
    paths = [os.path.join(folder, name) for folder in folders]
    return devices.observe(lambda: any(os.path.isfile(p) and os.access(p, os.R_OK | os.W_OK) for p in paths))


def sleep(devices: Devices, ticks: int) -> None:
    devices.sleep(min(max(ticks, 0) * _TICK_SECONDS, _LONGEST_SLEEP_SECONDS))
