"""The type checker. Its modules call each other, as expressions nest in each other."""
