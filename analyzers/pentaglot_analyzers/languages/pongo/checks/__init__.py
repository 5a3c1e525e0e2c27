"""Pongo's compile errors and lints."""
