"""Runs Pongo."""
