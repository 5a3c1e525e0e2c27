"""Granite's compile errors and lints."""
