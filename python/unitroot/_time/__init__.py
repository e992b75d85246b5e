"""Dates and other times: how they are spelled, spaced and labelled."""

from unitroot._time.calendar import Calendar, Ints
from unitroot._time.dates import DateError, grain_of
from unitroot._time.spacing import Spacing
from unitroot._time.times import Times
from unitroot._time.years import all_years, in_years, is_year, run_of_years

__all__ = ["Calendar", "DateError", "Ints", "Spacing", "Times"]
__all__ += ["all_years", "grain_of", "in_years", "is_year", "run_of_years"]
