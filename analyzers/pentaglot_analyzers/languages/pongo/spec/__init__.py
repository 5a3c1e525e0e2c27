"""Pongo's tables, value rules and diagnostic rules, which need no program."""
