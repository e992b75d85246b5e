"""What tests return: the base of all results, the kinds of field, and the Result of a test.

The names below are those that declarations commonly need.
"""

from unitroot._results.base import BySeries as BySeries
from unitroot._results.doubted import Doubted as Doubted
from unitroot._results.estimate import Estimate as Estimate
from unitroot._results.fields import Count as Count
from unitroot._results.fields import Derived as Derived
from unitroot._results.fields import Figure as Figure
from unitroot._results.fields import Listing as Listing
from unitroot._results.fields import OnPath as OnPath
from unitroot._results.fields import Path as Path
from unitroot._results.fields import PValue as PValue
from unitroot._results.fields import Status as Status
from unitroot._results.lists import Counts as Counts
from unitroot._results.lists import Figures as Figures
from unitroot._results.result import Result as Result
from unitroot._results.trends import BreakDate as BreakDate
from unitroot._results.trends import BreakDates as BreakDates
from unitroot._results.trends import BrokenTrend as BrokenTrend
