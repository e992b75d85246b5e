"""Tests of whether the variables of a panel are cointegrated, on one bootstrap."""
