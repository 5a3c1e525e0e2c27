"""The command line, the language server and the debug adapter. They name no language."""

__version__ = "0.1.0"
