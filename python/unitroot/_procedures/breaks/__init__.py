"""Tests that go through the dates of a series: for breaks, and for bubbles."""

# The pickled functions of release 0.1.0 are looked for here.
from unitroot._procedures.breaks.gsadf import gsadf as gsadf
from unitroot._procedures.breaks.recursive_adf import recursive_adf as recursive_adf
from unitroot._procedures.breaks.sequential_break import sequential_break as sequential_break
from unitroot._procedures.breaks.zivot_andrews import zivot_andrews as zivot_andrews
