"""Blizzard 4's editor features: symbols, hover, completion and formatting."""
