"""Tests of several series at once."""
