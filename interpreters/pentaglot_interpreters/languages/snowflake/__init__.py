"""Snowflake's interpreter: its lowering to the IR, run-time support and debugger view."""
