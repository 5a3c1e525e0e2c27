"""Granite: one-character operations on named variables."""
