"""Trial runs: a program is run with devices that reach nothing, to find what goes wrong."""
