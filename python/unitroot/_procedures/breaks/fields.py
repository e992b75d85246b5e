"""The fields that the tests for one break share."""

from unitroot._results.fields import Count, Date, OnPath
from unitroot._results.result import Result


class BreakResult(Result):
    position = Count("The place of `date` among the series' values, from 0.")
    date = Date("The first date of the new regime.", "most likely break")
    path_dates = OnPath("The dates of `path`.", "ticks")
