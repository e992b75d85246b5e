"""Dates and other times: how they are spelled, spaced and labelled."""
