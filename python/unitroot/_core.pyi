"""The Rust core.

An integer array may have any integer dtype and any strides; contiguous int64 (uint32 for groups)
is borrowed, and so is contiguous float64. An allocation that fails is a MemoryError.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ints = NDArray[np.int64]
_AnyInts = NDArray[np.integer[Any]]
_Codes = NDArray[np.uint8]
_Step = (
    tuple[Literal["log"]]
    | tuple[Literal["log"], _AnyInts]
    | tuple[Literal["mend"], int | _AnyInts]
    | tuple[Literal["fracdiff"], float | NDArray[np.float64]]
    | tuple[Literal["diff"], int | _AnyInts]
    | tuple[Literal["diff"], int | _AnyInts, int | _AnyInts]
    | tuple[Literal["between"], int, int]
)

_Rows = tuple[_AnyInts, NDArray[Any], _AnyInts | None]
_Tail = Literal["left", "right", "both"]
_Kind = Literal["number", "integer", "position", "statistic"]
_Mean = Literal["beside", "subtracted"]
_Inference = tuple[_Floats, _Floats]

__version__: str
STATUSES: tuple[str, ...]
"""The status words, by code: ok, too_short, constant, gap, not_finite, singular."""

class Source:
    """Borrowed series, and the recipe that cleans each one as it is read.

    No value is copied or scanned when a Source is made. Reading a series drops its missing
    ends, finds its gaps, applies the `gaps` policy and then `steps`, in order.

    Each call borrows the arrays afresh, and refuses one that has been resized or reshaped.
    `extract` checks only its own series; other calls that read check every block and index.

    blocks:  1-D arrays (one series) or 2-D arrays of shape (series, rows), with any strides;
             aligned, native float64, float32, int64, uint64, int32, uint32, int16, uint16,
             int8, uint8 or bool. Their series are numbered in order: the "stored" series.
    masks:   for each block, None or a bool array of its shape, true where a value is missing.
    offsets: makes k equally long 1-D blocks ragged. Unit u is the rows offsets[u]:offsets[u + 1]
             of each, and stored series i is unit i // k of block i % k.
    order:   the rows in time order, where they are not already (with `offsets`, it permutes
             whole blocks, and `offsets` and `ticks` refer to the permuted rows).
    ticks:   each row's time, strictly increasing within a series (default: its row in the series).
    step:    ticks from one period to the next, for the panel or for each stored series.
    day:     0 on a regular calendar, where every absent period is a gap. In daily and finer
             data, the ticks in a day, counted from 1970-01-01: a market may close for 21 days.
    schedule: in place of those two, "loose" (a distance counts as the nearest number of steps),
             "open" (series that run all week or round the clock never close), "weekdays" (each
             is expected) or "rows" (only a missing value is a gap).
    select:  the stored series to show, in order (default: all).
    steps:   ("log",), ("diff", times) or ("diff", times, lag) with one number or one per
             stored series, and ("between", first tick, last tick), which also cuts the series
             before its gaps are treated. ("log", chosen) takes 0 or 1 for each stored series,
             and ("fracdiff", d) one order or one for each. ("mend", period) mends spikes.
    """

    def __new__(
        cls,
        blocks: Sequence[NDArray[Any]],
        masks: Sequence[NDArray[np.bool_] | None] | None = None,
        offsets: _AnyInts | None = None,
        order: _AnyInts | None = None,
        ticks: _AnyInts | None = None,
        step: int | _AnyInts = 1,
        day: int = 0,
        gaps: str = "flag",
        select: _AnyInts | None = None,
        steps: Sequence[_Step] = (),
        schedule: str | None = None,
    ) -> Source: ...
    def __len__(self) -> int: ...
    @property
    def mean_rows(self) -> int:
        """The mean number of rows in a stored series, before trimming."""
    def extract(self, index: int) -> tuple[_Floats, _Ints]:
        """One series' values and ticks. A flagged gap is NaN; the log of x <= 0 is -inf."""
    def flat(self, raw: bool = False) -> tuple[_Floats, _Ints, _Ints]:
        """All series' values and ticks, and their offsets. `raw` gives every row, untreated."""
    def difference(
        self, direction: str, fit: dict[str, NDArray[Any]], dated: bool
    ) -> tuple[_Floats, _Codes]:
        """The raw rows after "transform", "inverse_transform" or "integrate", and the findings.

        `fit` has the ends, as for `advance_ends`, and `fitted`, the position among them of each
        series here, or -1 to leave it. `dated` says that their ticks count what this Source's do.

        A finding is 0; 1, there are no values; 2, a hole was passed over; 3 and 4, levels that
        start among or apart from the fitted ones lack their past; 5, the values after a gap are
        unknown; 6, the data start where no level is known; 7, a value differs from the fitted one
        of its date; 8, the times are off the calendar; or 9, the rows bring nothing new.
        """
    def survey(self, threads: int | None = None) -> tuple[_Ints, _Codes, _Ints, _Ints, _Ints]:
        """Each series' length, status code, first and last tick, and closed weekdays."""
    def summary(
        self, threads: int | None = None
    ) -> tuple[_Ints, _Ints, _Ints, _Ints, _Floats, _Floats, _Floats, _Floats]:
        """Each series' count, gaps, first and last tick, mean, spread, least and greatest.

        The count is of the values that are present, and the gaps are the missing ones. The spread
        is the root of the mean squared deviation, or NaN where a value is infinite. A series
        without values has NaN for each float.
        """
    def skipped(self, threads: int | None = None) -> _Ints:
        """The missing points that are passed over in each series that never closes."""
    def ticks_at(self, series: _AnyInts, positions: _AnyInts, threads: int | None = None) -> _Ints:
        """The tick of each (series, position); the least int64 where there is none."""

class SortedRows:
    """A long table's rows in the stable order of their series, and then of their times' ranks.

    There are `count` series and so many distinct `times`. Contiguous uint32 is borrowed.

    offsets: where each series starts, and then the number of rows.
    order:   the rows in that order, or None if they are in it already.
    ranks:   the ranks in that order.
    pairs:   each rank and the next in a series, at least once, as earlier * times + later.
    repeat:  the first place in that order whose time is that of the row before.
    """

    offsets: _Ints
    order: _Ints | None
    ranks: _AnyInts
    pairs: _Ints
    repeat: int | None
    def __new__(cls, series: _AnyInts, count: int, ranks: _AnyInts, times: int) -> SortedRows: ...

def advance_ends(
    ends: dict[str, NDArray[Any]],
    rows: _Rows,
    calendar: tuple[_AnyInts, int, str | None],
    tolerated: int,
) -> _Codes:
    """Each fitted series' finding, as in `Source.difference`, were it to take in its rows.

    Unless one is above `tolerated`, the arrays of `ends` are then changed where they lie. `rows`
    are each row's series, or -1, its value and its tick; a series' rows lie together, in order.
    `calendar` is each series' step, the day and the schedule, as in a Source. The ends are:

    order, seasonal, lag: each series' ordinary differences, its seasonal ones, and their lag.
    fraction: its fractional order, or 0. If any has one, each has a row of 96 in `memories`.
    offsets: its room in `heads`, `tails`, `head_ticks` and `tail_ticks`. The tail is a ring.
    taken: the values in that room; once it is full, the room plus the place of the oldest.
    last, seen: the tick of its last value and of its last row, or else the least int64.
    """

def record_ends(ends: dict[str, NDArray[Any]], rows: _Rows) -> None:
    """As `advance_ends`, unchecked, for series as `Source.flat` gives them. It leaves `seen`."""

class KnownNames:
    """An array of integers or a list of text, in which a column's names can be found."""

    def __new__(cls, names: _Ints | list[str]) -> KnownNames: ...
    def find(self, column: Any) -> _Ints | None:
        """The places of an array's integers or of an Arrow stream's text, if all are known."""
    def learn(self, column: Any) -> _Ints | None:
        """As `find`, after adding the unknown ones to the end, in the order that they appear."""

def number_rows(column: Any) -> tuple[NDArray[np.int32], _Ints] | None:
    """Each row's code, counted as the values first appear, and the first row of each code.

    It takes an array of integers, or an Arrow stream of integers, dates or text without nulls.
    Any other stream gives None.
    """

def look_up(table: _AnyInts, codes: _AnyInts) -> _Ints:
    """`table[codes]`, without widening the codes."""

def float_columns(table: Any) -> list[_Floats | None] | None:
    """A view of each float64 column without nulls in an Arrow stream, if it has one batch."""

class Kernel:
    """A test with its options, which it checks as the user gave them. It can be pickled.

    `src/procedures/mod.rs` lists the names, and each test's `read` shows its options. A missing
    option is an error; those that the test does not have are ignored, and are not pickled.
    """

    def __new__(cls, name: str, options: dict[str, Any]) -> Kernel: ...
    @property
    def key(self) -> str:
        """Equal for kernels that give equal statistics on equal entries.

        It says nothing of a feed's fixed series or its option.
        """
    @property
    def tail(self) -> _Tail: ...
    @property
    def reach(self) -> int:
        """The largest lag, horizon or window that stays fixed as series grow."""
    def cost(self, length: int) -> float:
        """Roughly the work on one entry; `length` for a test that makes a few passes."""
    @property
    def has_law(self) -> bool:
        """Whether the main statistic has a limit law."""
    @property
    def inputs(self) -> int:
        """The aligned series in an entry, fixed ones included."""
    @property
    def fields(self) -> dict[str, tuple[_Kind, bool, _Tail | None]]:
        """Each further output in order: its kind, whether it is a list, and a statistic's tail."""
    def pvalues(self, statistics: _Floats, field: str | None = None, place: int = 0) -> _Floats:
        """From the limit law of the main statistic, or of a further one at a place in its list.

        It is a ValueError if there is no such law.
        """
    def critical_values(self, nobs: _AnyInts, field: str | None = None, place: int = 0) -> _Floats:
        """Rows for 1%, 5% and 10% from the same law; NaN where `nobs` is 0."""

class Process:
    @staticmethod
    def arima(
        ar: Sequence[float],
        ma: Sequence[float],
        constant: float,
        slope: float,
        sums: int,
        level: float,
        presample_mean: Sequence[float],
        presample_root: Sequence[Sequence[float]],
    ) -> Process:
        """The presample is the earlier w and then the earlier shocks, each latest first."""
    @staticmethod
    def local_level(deviation: float) -> Process: ...
    def trending(self, power: int) -> Process:
        """With a steep trend in this power of time, in each entry's first series."""
    def followed_by(self, others: Process) -> Process:
        """This for each entry's first series, and that for the rest."""

class Feed:
    """The entries that a kernel is run on, each of one or more aligned series.

    An entry's status is that of its first bad series.
    """

    def __len__(self) -> int: ...
    @staticmethod
    def series(source: Source) -> Feed: ...
    def windows(self, length: int, starts: _AnyInts, firsts: _AnyInts) -> Feed:
        """Of a feed of series or of groups.

        `starts` has the entry of each one's first window, and then the number of entries. `firsts`
        has each window's first row; one that does not lie within its series is too_short.
        """
    @staticmethod
    def groups(
        source: Source,
        members: _AnyInts,
        fewest: int = 0,
        sliver: int = 0,
        dated: Source | None = None,
    ) -> Feed:
        """The series that each row of `members` lists, and then any `dated` one, on common dates.

        A group with under `fewest` of those counts as having none. So does one with under `sliver`,
        if each of its series has more.
        """
    def flipped(self, pairs: _AnyInts, copies: int, start: int, stop: int, seed: int) -> Feed:
        """From `start` to `stop` among the `copies` of each of these entries.

        The centred steps of an entry's first two series get the same random signs.
        """
    def rows_until(self, ticks: _AnyInts, threads: int | None) -> _Ints:
        """For a feed of groups, each one's number of common dates up to each tick, by rows."""
    def lengths(self, threads: int | None) -> _Ints:
        """For a feed of groups, the number of each one's common dates."""
    def ticks_at(self, entries: _AnyInts, positions: _AnyInts, threads: int | None) -> _Ints:
        """For a feed of groups, as `Source.ticks_at`."""
    @staticmethod
    def draws(
        process: Process,
        length: int,
        count: int,
        seed: int,
        *,
        null: bool,
        members: int = 1,
    ) -> Feed:
        """Each entry's generator draws its members one after another.

        Without `null`, the first members are the draws of `sample`.
        """
    @staticmethod
    def resampled(
        original: Feed,
        start: int,
        stop: int,
        reps: int,
        seed: int,
        least_order: int | _AnyInts,
        criterion: str,
        with_drift: bool,
    ) -> Feed:
        """`reps` bootstrap series for each of these entries, which may keep its mean step.

        The sieve's order is chosen by "bic" or "aic", or is "given" as `least_order`.
        A system is copied with no cointegration, from a VAR(1) of its steps, and always keeps the
        mean ones. The copies keep their fixed series and their option.
        """
    def corrected(
        self,
        start: int,
        stop: int,
        reps: int,
        seed: int,
        relations: _Floats,
        lags: int | _AnyInts,
        terms: int | _AnyInts,
        period: int,
    ) -> Feed:
        """`reps` copies of each of these systems, from its error-correction model.

        Every entry has a row of `relations`, each with a weight for each series, a constant and a
        slope in the time from 1. The model also has `lags` of the steps, as many free powers of
        time as `terms`, centred seasonal dummies and the feed's fixed series.
        """
    def member(self, member: int) -> Feed:
        """One series of each entry, on the entry's dates."""
    def runs(self, starts: _Ints, length: int) -> Feed:
        """So many entries from each of these places on."""
    def filtered(self, rows: _Floats) -> Feed:
        """From the second date, a weighted sum of an entry's series, and each less part of its lag.

        The entries take the rows in turn. A row has each series' weight, and then each one's part.
        """
    def beside(self, regressors: _Floats) -> Feed:
        """Every entry, followed by the rows of `regressors`, which may be constant.

        An entry of another length is too_short. A feed can have fixed series only once.
        """
    def with_option(self, option: int | _AnyInts) -> Feed:
        """Gives the kernel an integer, such as a period: one for all entries, or one for each."""

class Pooled:
    """The feeds and sums of the tests of a panel as a whole."""

    @staticmethod
    def series_with_mean(source: Source, kernel: Kernel, mean: _Mean) -> Feed:
        """Each series beside the panel's mean or less it. The mean moves by the mean step."""
    @staticmethod
    def units(groups: Feed, mean: _Mean | None) -> Feed:
        """Each group beside its members' means over the groups, or less them."""
    @staticmethod
    def unit_copies(groups: Feed, start: int, stop: int, seed: int, mean: _Mean | None) -> Feed:
        """These bootstrap copies of each group in turn, with signs shared by date.

        They have no cointegration. A mean is "subtracted" before the groups are copied.
        """
    @staticmethod
    def walks_with_mean(spans: Sequence[tuple[int, int]], panels: int, seed: int) -> Feed:
        """Panels of random walks with these starts and lengths, each beside its panel's mean."""
    @staticmethod
    def copies(source: Source, start: int, stop: int, seed: int, mean: _Mean | None) -> Feed:
        """These bootstrap copies of the panel, one after another, with signs shared by date.

        A mean is "subtracted" before the series are copied, and is "beside" them in each copy.
        """
    @staticmethod
    def volatility(source: Source) -> tuple[_Floats, _Ints]:
        """The smoothed median size of the series' steps at each tick, and the ticks."""
    @staticmethod
    def correlations(
        source: Source, values: _Floats, offsets: _AnyInts, threads: int | None
    ) -> tuple[float, float]:
        """CD and the mean correlation of paths that end with their series; NaN with no pair."""
    @staticmethod
    def null_dependence(
        dates: Sequence[Sequence[int] | _AnyInts],
        panels: int,
        values: _Floats,
        offsets: _AnyInts,
        threads: int | None,
    ) -> _Floats:
        """Each panel's CD, from paths by member and then panel that end with the member's dates."""
    @staticmethod
    def chi_squared_tail(statistic: float, freedom: float) -> float: ...
    @staticmethod
    def f_tail(statistic: float, numerator: float, denominator: float) -> float: ...
    @staticmethod
    def normal_quantiles(probabilities: _Floats) -> _Floats: ...

def run(
    kernel: Kernel,
    feed: Feed,
    keep: Sequence[str],
    threads: int | None,
    report: Callable[[int], object] | None,
) -> tuple[dict[str, Any], int, int]:
    """The columns, the number of flagged entries, and the number that no lag order satisfied.

    `statistic` and `status` are always there. `keep` names the others: `pvalue` (of a kernel
    with a limit law), `lags`, `nobs`, `length` and any of `kernel.fields`. Another name, or a
    feed whose entries do not have `kernel.inputs` series, is a ValueError.

    Numbers and statistics are float64, and NaN in a flagged entry. The rest are int64, and -1
    there, but for `nobs` and `length`, which are 0. A list is `(values, offsets)`, and empty in a
    flagged entry. `report` hears how many entries are done.
    """

def code_suspects(source: Source, count: int, known: _Floats) -> list[tuple[int, float]]:
    """Of the first `count` series, those that end in a possible code, each with that end.

    That is one of the rising `known`, or a short negative number that recurs.
    """

def decode(data: bytes) -> tuple[str, str]:
    """The text and the name of its encoding: UTF-8, marked UTF-16, or the likeliest legacy one.

    Bytes that are malformed in that encoding raise a UnicodeError.
    """

def split_cells(text: str, separator: str, blanks: str) -> tuple[str, _Ints, _Ints]:
    """The cells with a carriage return between them, and each row's count of cells and first line.

    The text must hold no carriage return. A cell that starts with a quotation mark, after any
    `blanks`, may hold separators, line ends and doubled marks. The separator may be empty.
    """

def occurrences(data: bytes, part: bytes) -> int:
    """As `data.count(part)`, several times sooner."""

def text_rows(
    columns: Sequence[NDArray[Any] | list[Any]],
    before: Sequence[bytes],
    after: bytes,
    quote: str,
    spell: Callable[[Any], bytes],
) -> bytes:
    """Rows of cells, each after its column's `before`, and each row followed by `after`.

    Finite numbers are as `repr` has them, and plain words stand in `quote`. `spell` gives the rest.
    """

def run_together(
    tasks: Sequence[tuple[Kernel, Sequence[str], int]],
    feed: Feed,
    threads: int | None,
    report: Callable[[int], object] | None,
) -> list[tuple[dict[str, Any], int, int]]:
    """What `run` gives for each kernel and `keep`, from one load of each tile.

    A task's number says how often the tile is differenced first. That serves ordinary series only:
    an entry that it flags must be run again, in a feed of its differences.
    """

def sample(process: Process, length: int, count: int, seed: int, threads: int | None) -> _Floats:
    """The draws, end to end."""

def empirical(
    statistics: _Floats, shorter: _Floats, longer: _Floats, weights: _Floats, side: str
) -> _Inference:
    """P-values and critical values from a mixture of the quantiles of two sorted sets of draws."""

def empirical_rows(statistics: _Floats, draws: _Floats, side: str) -> _Inference:
    """The same from each statistic's own row of sorted draws, with any NaN last."""

def run_alone(
    kernel: Kernel, data: object, keep: Sequence[str], fewest: int, codes: _Floats
) -> dict[str, Any] | None:
    """The columns of one vector of float64. None if it is anything else, has under `fewest` values
    or very many, is flagged, or may hold a code for a missing value."""

def differences_alone(
    kernel: Kernel, critical: float, most: int, data: object, codes: _Floats
) -> int | None:
    """How often such a vector is differenced until its statistic is at most `critical`."""

def draws_until(extremes: int, statistics: _Floats, draws: _Floats, side: str) -> _Ints:
    """The draws made when so many are at least as extreme as each statistic, or 0 if never.

    They are in the order drawn, in one row for all or a row for each. NaN does not count.
    """

def published_critical_values(source: object, trend: object, nobs: _AnyInts) -> _Floats: ...
def force_portable(portable: bool) -> None: ...
def limit_simd(most: str) -> str:
    """Use at most "portable", "avx2" ("neon" on Arm) or "avx512". Gives what is then in use."""

def uses_native_simd() -> bool: ...
