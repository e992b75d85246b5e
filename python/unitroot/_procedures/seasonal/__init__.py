"""Seasonal strength, seasonal differences, and the tests of seasonal unit roots."""
