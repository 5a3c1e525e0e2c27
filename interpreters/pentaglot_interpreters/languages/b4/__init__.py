"""Blizzard 4's interpreter, which runs over the memory map of its machine."""
