"""Conversion between our types and the protocol's."""
