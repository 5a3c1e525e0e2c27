"""KNL's lexer and parser: text to trees, a unit at a time."""
