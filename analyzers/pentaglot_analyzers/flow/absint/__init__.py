"""Abstract interpretation: the slower checks, written once over a small program form that languages give."""
