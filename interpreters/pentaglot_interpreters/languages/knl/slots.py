"""The slots of the machine that hold KNL's state.

A pop puts back what its cell held before the push. So terms that leave the stack as high as they found it
leave the memory above it untouched, and a fast path need not write their temporaries at all.
"""

from __future__ import annotations

from typing import TypeAlias

from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.spec.vocabulary import VARIABLES
from pentaglot_interpreters.ir.nodes import Slot

MEMORY = Slot(0)
TOP = Slot(1)
"""The address of the stack's next free cell."""
BASE = Slot(2)
"""The lowest address that can be popped."""
OVERWRITTEN = Slot(3)
"""For each cell of the stack, what a pop puts back."""
FRAMES = Slot(4)
"""For each open frame, the base of the one around it."""
BINDINGS = Slot(5)
"""Each name's current binding, packed, so that a lookup does not depend on the number of frames."""
SHADOWED = Slot(6)
"""For each name that an open frame has declared: its number, its earlier binding and the frame's level.

Below them is a 0 that is never taken off.
"""
HEAP = Slot(7)
"""For each block of the heap, the address of its allocation, or 0."""
HANDLES = Slot(8)
"""How many files have been opened."""
DEOPTIMISED = Slot(9)
"""Whether a jump went where the analysis did not expect, so that its facts no longer hold."""
LENGTHS = Slot(10)
"""By address, the size that each array was declared with. Only the debugger reads it."""

Binding: TypeAlias = tuple[int, str, int]
"""An address, a kind such as `char`, and the number of frames that were open at the declaration."""

# A binding is stored as one integer, so that declaring a name and closing a frame can run natively.
ADDRESS_SHIFT, LEVEL_SHIFT, LEVEL_MASK = 34, 4, (1 << 30) - 1
KINDS = ("", LABEL, *sorted(VARIABLES))
TEXT_KINDS = ("string", "array char")


def packed(address: int, kind: str, level: int) -> int:
    return address << ADDRESS_SHIFT | level << LEVEL_SHIFT | KINDS.index(kind)


def unpacked(binding: int) -> Binding:
    return binding >> ADDRESS_SHIFT, KINDS[binding & 15], binding >> LEVEL_SHIFT & LEVEL_MASK
