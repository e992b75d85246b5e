"""Later data beside the fitted series: by name, on their calendar and on their scale."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from unitroot._base import checks
from unitroot._base.naming import suggest
from unitroot._differencer import scales
from unitroot._differencer.clock import has_times, on_clock
from unitroot._differencer.fit import Fit
from unitroot._differencer.learning import learn
from unitroot._differencer.orders import Rule, those
from unitroot._engine.columns import Codes, Ints
from unitroot._panel import Names, Store

Unknown = Literal["error", "fit", "pass"]

_FOR_NEW_LEVELS = 'To learn such series pass unknown="fit", and to leave them unknown="pass"'
_FOR_NEW_DIFFERENCES = {
    "error": 'To leave such series as they are, pass unknown="pass"',
    "fit": "Differences do not show a series' levels: give those to update first",
}


class Matched(NamedTuple):
    """`positions` are the series' places in the fit, or -1. `dated`, their times compare."""

    fit: Fit
    panel: Store
    positions: Ints
    dated: bool


def match_differences(fit: Fit, panel: Store, names: Names, unknown: Unknown) -> Matched:
    """`names` are those of the fitted series that the panel's stand for."""
    checks.choice("unknown", unknown, get_args(Unknown))
    advice = _FOR_NEW_DIFFERENCES.get(unknown)
    return _placed(fit, panel, _positions(fit, panel, names, advice))


def match_levels(fit: Fit, panel: Store, treated: Codes, unknown: Unknown, rule: Rule) -> Matched:
    """Where new series are learnt, the fit is a copy that has them too."""
    checks.choice("unknown", unknown, get_args(Unknown))
    positions = _positions(fit, panel, panel.names, _FOR_NEW_LEVELS if unknown == "error" else None)
    if fit.logs:
        panel = scales.logged(panel, (positions >= 0) | (unknown == "fit"))
    matched = _placed(fit, panel, positions)
    scales.check_panel(fit, matched.panel, positions, treated, matched.dated)
    new = np.flatnonzero(positions < 0)
    if unknown != "fit" or not len(new):
        return matched
    check_dated(matched)
    own = matched.panel.take(new)
    clock = fit.clock | {"step": own.own_steps()}
    orders = rule.of(own, _usual_periods(fit, own))
    positions[new] = len(fit.names) + np.arange(len(new))
    return matched._replace(fit=fit.joined(learn(own, orders, treated[new], clock)))


def check_dated(matched: Matched) -> None:
    """Refuse rows that the step would have to keep without knowing their times."""
    if matched.fit.clock["unit"] is not None and not matched.dated:
        raise ValueError("the fitted data have times, so these rows need theirs too")


def _usual_periods(fit: Fit, new: Store) -> Ints:
    """A few rows do not show their seasons."""
    periods = np.unique(fit.state["period"])
    return np.full(len(new), periods[0]) if len(periods) == 1 else new.periods()


def _placed(fit: Fit, panel: Store, positions: Ints) -> Matched:
    if fit.clock["unit"] is None or not has_times(panel):
        return Matched(fit, panel, positions, False)
    steps, new = np.append(fit.clock["step"], 1)[positions], positions < 0
    if new.any():
        # Monthly and quarterly series may share a table, and then each shows its own step.
        usual = np.unique(fit.clock["step"])
        alike = (panel.calendar.unit, panel.calendar.parts) == (fit.clock["unit"], 1)
        steps[new] = (
            panel.own_steps()[new] if alike and len(usual) != 1 else usual.min(initial=2**62)
        )
    return Matched(fit, on_clock(panel, fit.clock, steps), positions, True)


def _positions(fit: Fit, panel: Store, names: Names, advice: str | None) -> Ints:
    """Series without names go by position. With `advice`, one that was not fitted is an error."""
    count = len(fit.names)
    if names.numbered or (panel.single and fit.state["single"]):
        if len(names) != count:
            # The first words are those that scikit-learn's users and checks look for.
            raise ValueError(
                f"X has {len(names)} features, but Differencer is expecting {count} features as "
                f"input: these data have {len(names):,} series without names, but {count:,} were "
                "fitted. Reshape your data to hold them all, in the same order, or pass them "
                "under their names"
            )
        return np.arange(count)
    positions = fit.positions(names)
    if advice and len(new := np.flatnonzero(positions < 0)):
        first, more = names[new[0]], f", one of {those(names, new)}" if len(new) > 1 else ""
        hint = suggest(first, fit.names.tolist()).rstrip(".")
        end = "" if hint.endswith("?") else "."
        raise ValueError(
            f"among the fitted data no series is named {first!r}{more}; {hint}{end} {advice}"
        )
    return positions
