"""Tests whose null is stationarity."""

# The pickled functions of release 0.1.0 are looked for here.
from unitroot._procedures.stationarity.bierens import bierens as bierens
from unitroot._procedures.stationarity.kpss import kpss as kpss
