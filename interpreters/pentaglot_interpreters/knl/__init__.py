"""Runs KNL."""
