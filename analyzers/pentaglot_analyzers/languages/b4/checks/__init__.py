"""Blizzard 4's compile errors and lints."""
