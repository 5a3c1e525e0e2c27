"""One folder for each language: its lowering, its run-time library and its inspector."""
