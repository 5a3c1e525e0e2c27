"""The machine's whole state: its memory, its key queue, and the address of the running function's frame."""

from pentaglot_interpreters.ir.nodes import Slot

MEMORY = Slot(0)
KEYS = Slot(1)
STACK = Slot(2)
