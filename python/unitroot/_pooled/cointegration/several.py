"""A test that has several statistics: their p-values, their table and their printout."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from unitroot._driver import Members, Pooled
from unitroot._driver.members import PoolingError
from unitroot._engine import About, Floats, Hypotheses, doubts
from unitroot._engine.about import Cure
from unitroot._inference import distributions
from unitroot._pooled import declaring, dependence, units
from unitroot._pooled.cointegration.panels import Panels, Statistics, of_copies
from unitroot._pooled.result import PooledResult
from unitroot._results.side_by_side import key_of
from unitroot._tables import Table
from unitroot._tables.display import Display, View, lay_out, star_notes

BOOTSTRAP = {"inference": "bootstrap"}
HEADINGS = {"name": ("", "Statistic"), "statistic": ("", "Value"), "z": ("", "Z")}


class Several(PooledResult):
    @property
    def statistics(self) -> Table:
        """All the test's statistics by `name`, each with its p-value and critical values."""
        about = self._description
        return Table(self._extras["statistics"], about.title, notes=about.note())._styled(HEADINGS)


def _display(result: Any, view: View) -> Display:
    own, about = result._extras["statistics"], result._description
    shown = {key: own[key] for key in (*HEADINGS, "pvalue", "critical_5") if key in own}
    columns = lay_out(shown, view, HEADINGS if view.paper else None)
    notes = [result._sample(), *result._all_remarks(), *star_notes(columns)]
    if view.paper:
        return Display(about.title, columns, notes=[about.note(), *notes])
    facts = [*about.facts(), ("P-values", about.inference_text())]
    decision = f"by {result._extras['chosen']}, {result._decision()}"
    return Display(about.title, columns, [*facts, ("Decision", decision)], notes)


def about(name: str, title: str, alternative: str, **cures: Cure) -> About[Several]:
    """`cures` are the test's own, for kinds of caution."""
    verdicts = ("no cointegration", "cointegration")
    hypotheses = Hypotheses("The variables are cointegrated in no unit.", alternative, verdicts)
    usual: dict[str, Cure] = {"short": BOOTSTRAP, "trend": BOOTSTRAP}
    usual["moving_average"] = BOOTSTRAP | {"lags": "short"}
    cautions = doubts("spike", "volatility", "dependence", "stationary_member", **usual | cures)
    facts: Any = {"inferences": ("bootstrap", "asymptotic"), "kind": units.UNIT}
    return declaring.about(
        name, title, hypotheses, Several, cautions=cautions, display=_display, **facts
    )


def judged(
    members: Members,
    statistics: Statistics,
    tails: Mapping[str, str],
    chosen: str,
    moments: tuple[Floats, Floats] | None = None,
) -> Pooled:
    """The end of a pooling step. `tails` says where each statistic rejects, by its name.

    In the limit they are standard normal, or else have these means and deviations.
    """
    by_copies, table = members.settings.inference == "bootstrap", {}
    with np.errstate(all="ignore"):
        values = statistics(Panels(members, members.feed()))[:, 0]
        if not np.isfinite(values).all():
            raise PoolingError(
                f"{members.plan.about.name} has no statistic for this panel: its variables are "
                "collinear, or too large or too small to be squared. Leave one out, or rescale it"
            )
        draws = of_copies(members, statistics) if by_copies else None
    if draws is None:
        means, deviations = moments or (np.zeros(len(values)), np.ones(len(values)))
        verdicts = [*map(_by_law, values, tails.values(), means, deviations)]
        table = {"z": (values - means) / deviations} if moments else {}
    elif np.isfinite(draws).any(axis=1).all():
        verdicts = [*map(distributions.empirical, values, draws, tails.values())]
    else:
        raise PoolingError("no bootstrap copy of this panel can be tested: use fewer lags")
    table = {"name": np.array([*tails], object), "statistic": values} | table
    inferred = np.array([[own.pvalue, *own.critical] for own in verdicts]).T
    table |= dict(zip(distributions.inferred("statistic"), inferred, strict=True))
    figures = {
        f"{key_of(name)}_{column}": table[column][place]
        for place, name in enumerate(tails)
        for column in ("statistic", "pvalue")
    }
    pooled = members.gave(verdicts[[*tails].index(chosen)], **figures)
    signs = 0 if by_copies else dependence.check(members)[1]
    return pooled._replace(signs=signs, extras={"statistics": table, "chosen": chosen})


def _by_law(value: float, tail: str, mean: float, deviation: float) -> distributions.Verdict:
    verdict = distributions.normal(value - mean, tail, deviation)
    return verdict._replace(statistic=value, critical=tuple(mean + c for c in verdict.critical))
