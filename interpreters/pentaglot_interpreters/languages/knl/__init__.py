"""KNL's interpreter: its lowering to the IR, its runtime and its inspector."""
