"""Diagnostics, the rules behind them, and the ones that languages share."""
