"""Snowflake's compile errors and lints."""
