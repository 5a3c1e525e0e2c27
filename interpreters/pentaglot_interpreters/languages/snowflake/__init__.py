"""Runs Snowflake."""
