"""Pongo's model of a whole program: its names, types and flow."""
