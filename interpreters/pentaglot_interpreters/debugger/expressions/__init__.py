"""The one expression language of watches, conditions and logpoints."""
