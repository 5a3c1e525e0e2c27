"""Pongo: 16-bit variables, labels and jumps, in the dialects `classic` and `b1`."""
