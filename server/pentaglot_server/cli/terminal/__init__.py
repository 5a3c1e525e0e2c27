"""The terminal as a program's input, output, keyboard and screen."""
