"""The three front doors: command line, language server and debug adapter. Names no language."""

__version__ = "0.1.0"
