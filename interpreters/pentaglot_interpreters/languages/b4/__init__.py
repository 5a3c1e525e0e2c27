"""Runs Blizzard 4 over the memory map of its machine."""
