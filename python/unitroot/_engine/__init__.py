"""What a test is, and what runs its kernel: facts, plans, the registry, jobs and statuses.

The names below are those that declarations and procedures commonly need.
"""

from unitroot._engine.about import NO_HYPOTHESES as NO_HYPOTHESES
from unitroot._engine.about import OF_LEVELS as OF_LEVELS
from unitroot._engine.about import OF_SYSTEMS as OF_SYSTEMS
from unitroot._engine.about import STATIONARY as STATIONARY
from unitroot._engine.about import SYSTEM as SYSTEM
from unitroot._engine.about import UNIT_ROOT as UNIT_ROOT
from unitroot._engine.about import About as About
from unitroot._engine.about import Hypotheses as Hypotheses
from unitroot._engine.about import doubts as doubts
from unitroot._engine.columns import Codes as Codes
from unitroot._engine.columns import Columns as Columns
from unitroot._engine.columns import Floats as Floats
from unitroot._engine.columns import Ints as Ints
from unitroot._engine.columns import Ragged as Ragged
from unitroot._engine.columns import owners_of as owners_of
from unitroot._engine.entries import Entries as Entries
from unitroot._engine.job import Job as Job
from unitroot._engine.job import Task as Task
from unitroot._engine.options import AlteredLags as AlteredLags
from unitroot._engine.options import Bandwidth as Bandwidth
from unitroot._engine.options import Common as Common
from unitroot._engine.options import Lags as Lags
from unitroot._engine.options import LevelOrTrend as LevelOrTrend
from unitroot._engine.options import Model as Model
from unitroot._engine.options import Reps as Reps
from unitroot._engine.options import Running as Running
from unitroot._engine.options import Trend as Trend
from unitroot._engine.options import Window as Window
from unitroot._engine.plan import Null as Null
from unitroot._engine.plan import Plan as Plan
from unitroot._engine.plan import Pool as Pool
from unitroot._engine.plan import Settings as Settings
from unitroot._engine.processes import ARIMA as ARIMA
from unitroot._engine.processes import WHITE_NOISE as WHITE_NOISE
from unitroot._engine.processes import Process as Process
from unitroot._engine.registry import TESTS as TESTS
from unitroot._engine.statuses import CODES as CODES
