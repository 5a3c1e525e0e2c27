"""Snowflake: numbered instructions on numbered banks."""
