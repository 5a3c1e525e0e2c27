"""The limits on a program and its text, each well above real use. docs/limits.md explains them."""

FILE_BYTES = 16 * 2**20
NESTING = 100
INCLUDE_DEPTH = 64
DIAGNOSTICS_PER_FILE = 500
CALL_DEPTH = 1_000_000
STRING_LENGTH = 16 * 2**20
PROGRAM_MEMORY_BYTES = 2**30
