"""From text to meaning. Knows no protocol, runs no program and writes no file."""
