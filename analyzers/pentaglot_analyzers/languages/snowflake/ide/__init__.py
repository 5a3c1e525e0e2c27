"""Snowflake's editor features: symbols, hover, completion and formatting."""
