"""A test's facts, which it states once, beside its function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, get_args

from unitroot._base.checks import MOST_REPS
from unitroot._engine.columns import Columns
from unitroot._engine.options import Inference
from unitroot._engine.processes import RANDOM_WALK, WHITE_NOISE, Process

Gives = TypeVar("Gives", covariant=True)

COMMON = ("statistic", "pvalue", "lags", "nobs", "status")
"""The fields that every test gives."""


Cure = Mapping[str, Any] | str
"""The arguments that remove a caution, of which the first counts, or else a sentence of advice."""
Doubts = Mapping[str, Cure | None]


def doubts(*kinds: str, **cures: Cure) -> Doubts:
    """The kinds of caution that bear on a test. Those given as keywords have a cure of its own."""
    return dict.fromkeys(kinds) | cures


OF_LEVELS = ("short", "lags", "spike", "volatility", "trend", "seasonal")
"""The kinds that bear on most tests of one series."""
OF_SYSTEMS = ("short", "lags", "spike", "volatility", "stationary_member")


class Hypotheses(NamedTuple):
    """Two sentences, in which "{around}" stands for the trend and "{what}" for what breaks.

    `verdicts` are a few words for a null that is kept, and for one that is rejected. `process` is
    what the null is simulated from. `integrated` is True for the null of a unit root and False for
    that of stationarity, so that the test has a say in a series' order.
    """

    null: str
    alternative: str
    verdicts: tuple[str, str]
    process: Process = RANDOM_WALK
    integrated: bool | None = None


UNIT_ROOT = Hypotheses(
    "The series has a unit root.",
    "The series is stationary {around}.",
    ("unit root", "stationary"),
    integrated=True,
)
STATIONARY = Hypotheses(
    UNIT_ROOT.alternative, UNIT_ROOT.null, ("stationary", "unit root"), WHITE_NOISE, False
)
NO_HYPOTHESES = Hypotheses("", "", ("", ""))
"""An estimator's."""


class Kind(NamedTuple):
    """What one entry of a result is. A `grouped` one has several series."""

    noun: str = "series"
    plural: str = "series"
    heading: str = "Series"
    grouped: bool = False


SERIES = Kind()
PAIR = Kind("pair", "pairs", "Pair (y, x)", grouped=True)
SYSTEM = Kind("system", "systems", grouped=True)


class Declared:
    """A field of a result, as far as running the test must know it.

    `outputs` are the kernel's fields that it is made from, and `judged` those of them that need
    p-values of their own. A field that is `dated` needs the data for its picture. `line` is the
    kernel's list whose 5% value, date by date, is the critical line of the test's path.
    """

    name: str
    dated = False
    outputs: tuple[str, ...] = ()
    judged: tuple[str, ...] = ()
    line: tuple[str, ...] = ()

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


def _no_remarks(result: object) -> list[str]:
    return []


def _no_pictures(result: object) -> dict[str, Callable[[], Any]]:
    return {}


@dataclass(frozen=True)
class About(Generic[Gives]):
    """What is true of a test whatever its options.

    name:       its function's, and by default its kernel's.
    gives:      a subclass of the result, which declares the test's own fields and is never made.
    label:      its heading in a table of several tests; by default the name in words.
    inferences: the kinds that it has, the default first; none for an estimator.
    reps:       the default number of simulated replications, and `reps_range` those allowed.
    settled:    the length from which its null no longer moves.
    copies:     the default number of bootstrap replications.
    draws:      from `reps` and the entries, the draws behind each bootstrap p-value, if not `reps`.
    kind:       what one entry is.
    pooled:     whether it belongs to `unitroot.pooled`, and its plan has a pooling step.
    trend:      the deterministic terms that it has built in, if it has no such option.
    any_regressors: whether a system's series after the first may be stationary.
    quicker:    what shortens its search, for a refusal of hours of work.
    singular:   from its entries, that status's cause and remedy, if not the usual.
    sources:    the published tables that `critical_values` offers for it.
    table_rows: the sample size at which to read its asymptotic critical values.
    cautions:   its `doubts`, if they are not the usual ones.
    remarks:    from a result, any further sentences for its printout.
    pictures:   from a result, its own kinds of picture, which come before the usual ones.
    display:    from a result and a view, a printout in place of the usual one, or None.
    """

    name: str
    title: str
    hypotheses: Hypotheses
    gives: type[Gives]
    label: str = ""
    inferences: tuple[Inference, ...] = ("asymptotic", "simulated", "bootstrap")
    reps: int = 50_000
    reps_range: tuple[int, int] = (1, MOST_REPS)
    settled: int = 4000
    copies: int = 999
    draws: Callable[[int, int], int] | None = None
    kind: Kind = SERIES
    pooled: bool = False
    trend: str = "c"
    any_regressors: bool = False
    quicker: str = ""
    singular: Callable[[Any], tuple[str, str]] | None = None
    sources: tuple[str, ...] = ()
    table_rows: Callable[[Columns], Any] | None = None
    cautions: Doubts | None = None
    remarks: Callable[[Any], list[str]] = _no_remarks
    pictures: Callable[[Any], dict[str, Callable[[], Any]]] = _no_pictures
    display: Callable[[Any, Any], Any] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """For Dask's workers, which work out the cached members again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fields(self) -> dict[str, Any]:
        """The test's own, in the order of an export's columns."""
        common = COMMON if self.inferences else ("status",)
        members = {k: v for base in reversed(self.gives.__mro__) for k, v in vars(base).items()}
        return {k: v for k, v in members.items() if isinstance(v, Declared) and k not in common}

    @cached_property
    def made(self) -> Any:
        """The class that users get: the public base of the one that declares the fields."""
        return next(base for base in self.gives.__mro__ if "._" not in base.__module__)

    @property
    def doubts(self) -> Doubts:
        if self.cautions is not None:
            return self.cautions
        if self.kind.grouped:
            return doubts(*OF_SYSTEMS)
        return doubts(*OF_LEVELS, *["moving_average"] * bool(self.hypotheses.integrated))

    def remedy(self, usual: str) -> str:
        """For work that would take too long."""
        return f"{self.quicker}, or {usual}" if self.quicker else usual

    @property
    def heading(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @cached_property
    def offered(self) -> tuple[str, ...]:
        """The kinds of inference, in the order that messages and help list them."""
        return tuple(kind for kind in get_args(Inference) if kind in self.inferences)

    @cached_property
    def dated(self) -> bool:
        return any(field.dated for field in self.fields.values())

    @cached_property
    def line(self) -> tuple[str, ...]:
        return tuple(name for field in self.fields.values() for name in field.line)

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        """What the kernel must give beside its statistic, the path aside."""
        own = (output for field in self.fields.values() for output in field.outputs)
        own = (output for output in own if output != "statistic")
        return tuple(dict.fromkeys(["lags", "nobs", "length", *own]))

    @cached_property
    def judged(self) -> tuple[str, ...]:
        """The further statistics that get p-values."""
        return tuple(name for field in self.fields.values() for name in field.judged)
