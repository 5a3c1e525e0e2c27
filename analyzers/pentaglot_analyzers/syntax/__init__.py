"""The lexer, the parser and the cache that makes parsing incremental."""
