"""Runs Granite."""
