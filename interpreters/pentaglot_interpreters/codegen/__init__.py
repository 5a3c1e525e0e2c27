"""Turns regions of the program form into Python functions."""
