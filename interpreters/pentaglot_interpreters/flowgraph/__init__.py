"""The flow graph that people see: basic blocks, what is shown of them, and their text formats."""
