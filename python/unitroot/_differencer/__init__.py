"""Differences that are learnt on training data, applied to any data, and undone."""
