"""Van Hooydonk's (1995) procedure, under her option codes."""

from collections.abc import Sequence
from functools import partial
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from unitroot._base import checks
from unitroot._cautions.signs import symptoms
from unitroot._driver import run
from unitroot._engine import Entries, Job
from unitroot._engine.columns import offsets_of
from unitroot._engine.statuses import first_fault
from unitroot._order.inttest_result import InttestResult
from unitroot._order.inttest_step import OVERVIEW, SIGNS, VARIANTS, Options, Step
from unitroot._panel import Store

_TESTS_BY_OPT = {
    1: ("adf",),
    2: ("pp",),
    3: ("kpss",),
    4: ("adf", "pp"),
    5: ("adf", "kpss"),
    6: ("adf", "pp", "kpss"),
}
_MOST_MAXORDER = 1000
_Code = TypeVar("_Code", int, float)


def inttest(
    data: Any,
    sign: float = 0.05,
    opt: int = 6,
    adfway: float = 1,
    qway: float = 3.1,
    corrorde: int = 4,
    maxorder: int = 8,
    *,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> InttestResult:
    """Van Hooydonk's TSP procedure: every variant of three tests, from second differences down.

    ADF and Phillips-Perron are run with no terms, a constant and a trend, against MacKinnon's 1991
    values; KPSS with a constant and a trend, against Sephton's. For one answer per series, use
    `integration_order`. Other arguments are as in `adf`.

    Args:
        sign: The level of every test, those that choose the lags included: 0.01, 0.05 or 0.1.
        opt: The tests: 1 ADF, 2 PP, 3 KPSS, 4 ADF and PP, 5 ADF and KPSS, 6 all three.
        adfway: The ADF lags: 1 upward until the residuals pass the Breusch-Godfrey tests, 2
            downward by F-tests, 3.1 and 3.2 Schwert's short and long rules, 4 each of 0 to 12.
        qway: The lags of PP and KPSS: 1 `corrorde`, 2 those that `adfway=1` found, 3.0 none, 3.1
            and 3.2 Schwert's rules, 4 each of 0 to 12.
        corrorde: The highest order of the Breusch-Godfrey tests: 2, 4, 8 or 12.
        maxorder: The most lags that `adfway` 1 and 2 try.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp")
    >>> table = ur.inttest(gnp, opt=3)
    >>> table.nudiff.tolist(), table.intorde.tolist()
    ([2, 2, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1])
    """
    options = Options(
        _code("sign", sign, SIGNS),
        _code("opt", opt, tuple(_TESTS_BY_OPT)),
        _code("adfway", adfway, (1, 2, 3.1, 3.2, 4)),
        _code("qway", qway, (1, 2, 3.0, 3.1, 3.2, 4)),
        _code("corrorde", corrorde, (2, 4, 8, 12)),
        checks.whole("maxorder", maxorder, 0, _MOST_MAXORDER),
    )
    tests = _TESTS_BY_OPT[options.opt]
    _check_combination(options, tests)
    result: InttestResult = run(partial(_tabulate, options), data, axis, threads, progress)
    return result


def _tabulate(options: Options, panel: Store, job: Job) -> InttestResult:
    tests = _TESTS_BY_OPT[options.opt]
    lines = {test: len(OVERVIEW) if options.way(test) == 4 else 1 for test in tests}
    rows = sum(len(VARIANTS[test]) * lines[test] for test in tests)
    checks.within(3 * rows * len(panel), checks.MOST_ENTRIES, "rows", "test fewer series")
    job.stage("Testing", 3 * len(tests))
    lengths = panel.source.survey(job.threads)[0]
    steps = [Step(panel, lengths, nudiff, options, job) for nudiff in (2, 1, 0)]
    for step in steps:
        for test in tests:
            step.run(test)
            job.advance(1)
    status = first_fault([step.status for step in reversed(steps)])
    job.tally.count(status, panel, single=panel.single)

    blocks = [block for step in steps for block in step.blocks]
    series = np.concatenate([block.pop("series") for block in blocks])
    by_series = np.argsort(series, kind="stable")
    columns = {
        key: np.concatenate([block.pop(key) for block in blocks])[by_series]
        for key in list(blocks[0])
    }
    starts = offsets_of(np.bincount(series, minlength=len(panel)))
    return InttestResult._of(
        _columns=columns,
        _options=options._asdict(),
        _names=panel.names,
        _starts=starts,
        _threads=job.threads,
        _tested=Entries.of_series(panel),
        _spreads=symptoms(panel, np.ones(len(panel), np.int64), job)["spread"],
    )


def _code(name: str, value: Any, codes: Sequence[_Code]) -> _Code:
    if isinstance(value, Real) and not isinstance(value, bool) and value in codes:
        return codes[codes.index(value)]
    raise ValueError(f"{name} must be one of {', '.join(map(str, codes))}, not {value!r}")


def _check_combination(options: Options, tests: tuple[str, ...]) -> None:
    if options.qway != 2:
        return
    reason = "qway=2 gives PP and KPSS the lag at which all three ADF variants pass"
    if options.adfway != 1:
        raise ValueError(f"{reason}, which only adfway=1 finds, not adfway={options.adfway}")
    if "adf" not in tests:
        raise ValueError(f"{reason}, but opt={options.opt} runs no ADF test: use opt 4, 5 or 6")
