"""The interpreters: the IR, the executor and the debugger. They know no protocol."""
