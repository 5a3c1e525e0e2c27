"""The code generator: it compiles regions of the IR into Python functions."""
