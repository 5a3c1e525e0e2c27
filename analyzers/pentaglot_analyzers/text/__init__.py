"""Source text, positions in it, and the files that hold it."""
