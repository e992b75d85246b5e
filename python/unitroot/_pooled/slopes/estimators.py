"""A panel's long-run slopes: means of the units' own, or Pesaran, Shin and Smith's (1999) PMG."""

from typing import NamedTuple

import numpy as np

from unitroot import _core
from unitroot._driver import Members
from unitroot._driver.members import PoolingError
from unitroot._engine import Floats, Ragged
from unitroot._pooled import units
from unitroot._pooled.slopes.regressions import Partialled, of_members
from unitroot._pooled.units import solved

_MOST_ROUNDS = 2000
# Of the squared step, in standard errors.
_SETTLED = 1e-20


class Fit(NamedTuple):
    """`errors` are those that other programs print. `covariance` comes from the spread over the
    units, and gives the intervals. `own` and `adjustments` are by unit."""

    slopes: Floats
    errors: Floats
    covariance: Floats
    own: Floats
    adjustments: Floats
    residuals: Ragged


def mean_group(members: Members) -> Fit:
    count, regressors = len(members), members.entries.size - 1
    listed = {"slopes", "adjustment", "residuals"} & members.kernel.fields.keys()
    columns = of_members(members, *listed)
    own = columns["slopes"].dense(regressors)
    residuals = columns["residuals"] if "residuals" in listed else _shocks_of_gaps(members, own)
    covariance = np.atleast_2d(np.cov(own.T)) / count
    errors = np.sqrt(np.diag(covariance))
    return Fit(own.mean(axis=0), errors, covariance, own, columns["adjustment"], residuals)


def _shocks_of_gaps(members: Members, slopes: Floats) -> Ragged:
    """The residuals of each unit's gap from its relation, on their own lag."""
    rows = np.column_stack(
        [np.ones(len(slopes)), -slopes, np.zeros((len(slopes), members.entries.size))]
    )
    kernel = _core.Kernel("residuals", members.plan.options | {"lags": 0, "max_lags": None})
    gaps = members.feed().filtered(np.ascontiguousarray(rows)).member(0)
    shocks: Ragged = members.job.run(kernel, gaps, ["residuals"], weight=0)["residuals"]
    return shocks


def is_biased(members: Members, fit: Fit) -> bool:
    """Whether the steps of x, as in dynamic OLS, may move the slopes by a standard error."""
    options = members.plan.options | {"lags": 0, "with_steps": True}
    options["with_means"] = members.pool.mean is not None
    kernel = units.sized("unit_relation", options, members.entries.size)
    mended = members.job.run(kernel, members.feed(), ["slopes"], weight=0)["slopes"]
    moves = mended.dense(len(fit.slopes)) - fit.own
    moves = moves[np.isfinite(moves).all(axis=1)]
    if len(moves) < 2:
        return True
    size, noise = np.abs(moves.mean(axis=0)), moves.std(axis=0, ddof=1) / np.sqrt(len(moves))
    return bool((size + noise > np.sqrt(np.diag(fit.covariance))).any())


class _Likelihood(NamedTuple):
    """`products` are each unit's, of x and y a date earlier and of y's step."""

    products: Floats
    rows: Floats

    def at(self, slopes: Floats) -> tuple[Floats, Floats, Floats]:
        """Each unit's adjustment and variance, and its gap's products with the columns."""
        with_gap = self.products[..., :-1] @ np.append(-slopes, 1)
        adjustments = with_gap[:, -1] / (with_gap[:, :-1] @ np.append(-slopes, 1))
        ssr = self.products[:, -1, -1] - adjustments * with_gap[:, -1]
        return adjustments, ssr / self.rows, with_gap

    def height(self, slopes: Floats) -> float:
        return float(np.nan_to_num(-self.rows @ np.log(self.at(slopes)[1]), nan=-np.inf))

    def scores(self, adjustments: Floats, variances: Floats, with_gap: Floats) -> Floats:
        """Each unit's pull on the slopes."""
        errors = adjustments[:, None] * with_gap[:, :-2] - self.products[:, :-2, -1]
        return np.asarray((adjustments / variances)[:, None] * errors)

    def information(self, slopes: Floats) -> Floats:
        """Each unit's on the slopes, when its adjustment is not known either."""
        adjustments, variances, with_gap = self.at(slopes)
        of_x, squares = with_gap[:, :-2], with_gap[:, :-1] @ np.append(-slopes, 1)
        left = self.products[:, :-2, :-2] - of_x[..., None] * of_x[:, None] / squares[:, None, None]
        return np.asarray((adjustments**2 / variances)[:, None, None] * left)

    def climbed(self, slopes: Floats, members: Members) -> tuple[Floats, bool]:
        """The paper's back-substitution, and whether it settled."""
        for _ in range(_MOST_ROUNDS):
            members.job.advance(0)
            adjustments, variances, with_gap = self.at(slopes)
            score = self.scores(adjustments, variances, with_gap).sum(axis=0)
            step = solved(
                np.tensordot(adjustments**2 / variances, self.products[:, :-2, :-2], 1), score
            )
            if not step @ score > _SETTLED:
                return slopes, bool(np.isfinite(step).all())
            slopes = slopes + step
        return slopes, False


def pooled_mean_group(members: Members) -> Fit:
    """By maximum likelihood. That may have several peaks, so the search has three starts."""
    regressors, columns = members.entries.size - 1, of_members(members, "slopes", "partialled")
    own, partialled = (
        columns["slopes"].dense(regressors),
        Partialled.of(members, columns["partialled"]),
    )
    likelihood = _Likelihood(partialled.products, members["nobs"].astype(float))
    with np.errstate(all="ignore"):
        total = partialled.products.sum(axis=0)
        static, dynamic = (
            solved(total[:-2, :-2], total[:-2, -2]),
            solved(total[:-1, :-1], total[:-1, -1]),
        )
        starts = static, -dynamic[:-1] / dynamic[-1], np.median(own, axis=0)
        ends = [likelihood.climbed(start, members) for start in starts]
        slopes, settled = max(ends, key=lambda end: likelihood.height(end[0]) + 1e-6 * end[1])
        information = likelihood.information(slopes)
        errors = np.sqrt(np.diag(solved(information.sum(axis=0), np.eye(regressors))))
        # The jackknife, with one step towards the estimate without each unit.
        moves = solved(
            information.sum(axis=0) - information, likelihood.scores(*likelihood.at(slopes))
        )
        covariance = moves.T @ moves
    if not (settled and np.isfinite(covariance).all()):
        raise PoolingError(
            "the pooled mean group did not converge, as when the variables are not cointegrated: "
            'test that with pooled.pedroni, or use method="mg"'
        )
    adjustments = likelihood.at(slopes)[0]
    weights = np.column_stack([np.outer(adjustments, np.append(slopes, -1)), np.ones(len(own))])
    return Fit(slopes, errors, covariance, own, adjustments, partialled.combined(weights))
