"""What is kept of the training data: each series' orders, and the values at its ends."""

from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._differencer.clock import clock_of, ticks_on
from unitroot._differencer.fit import MEMORY, NEVER, Fit
from unitroot._differencer.orders import Orders, Rule
from unitroot._engine.columns import Codes, Ints, owners_of
from unitroot._panel import Store

# Values kept beyond those that the differences use up. They show whether undated differences are
# the fitted data's, which days of the week a series has, and its scale.
_SPARE = 8
_AT_ONCE = 2**22  # rows between two chances for Ctrl-C


def learn(panel: Store, orders: Orders, treated: Codes, clock: Any = None, **more: Any) -> Fit:
    """`panel` is on the scale of the differences. `more` are further entries of the state."""
    clock = clock or clock_of(panel)
    state = {
        "names": panel.names.state(),
        "single": panel.single,
        "period": orders.period,
        "status": orders.status,
        "treated": treated,
        "clock": clock,
        "ends": _ends(panel, orders, clock["unit"]),
        "header": None,
        "updated": False,
    }
    return Fit(state | more, panel.names)


def orders_as_in(fit: Fit, panel: Store, rule: Rule) -> Orders:
    """Those of an earlier fit for its own series, and the rule's for any others."""
    positions = fit.positions(panel.names)
    known = (fit.orders + 0.0, fit.ends["seasonal"], fit.state["period"], fit.state["status"])
    orders = [np.append(own, own.dtype.type(0))[positions] for own in known]
    if len(new := np.flatnonzero(positions < 0)):
        for own, learnt in zip(orders, rule.of(panel.take(new)), strict=True):
            own[new] = learnt
    return Orders(*orders)


def _ends(panel: Store, orders: Orders, unit: str | None) -> dict[str, Any]:
    values, ticks, offsets = panel.source.flat()
    ends = _empty_ends(orders, len(values))
    series = owners_of(offsets)
    for start in range(0, len(values), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        own = None if unit is None else ticks_on(panel.calendar, unit, ticks[part])
        _core.record_ends(ends, (series[part], values[part], own))
    # A table may have rows without a value after a series' last, and later rows follow on those.
    there = np.flatnonzero(np.diff(offsets))
    last, final = ticks[offsets[1:][there] - 1], _final_ticks(panel, there)
    if unit is None:
        ends["seen"][there] = ends["last"][there] + (final - last) // panel.own_steps()[there]
    else:
        ends["seen"][there] = ticks_on(panel.calendar, unit, np.maximum(last, final))
    return ends


def _final_ticks(panel: Store, chosen: Ints) -> Ints:
    _, ticks, offsets = panel.source.flat(True)
    return ticks[offsets[1:][chosen] - 1]


def _empty_ends(orders: Orders, values: int) -> dict[str, Any]:
    count, whole = len(orders.status), orders.ordinary == np.rint(orders.ordinary)
    order, lag = (
        (orders.ordinary * whole).astype(np.int64),
        np.sign(orders.seasonal) * orders.period,
    )
    reach = order + orders.seasonal * lag
    remedy = "pass a shorter period"
    checks.within(int(reach.sum()), values + checks.MOST_PATH_VALUES, "kept values", remedy)
    offsets = np.append(0, np.cumsum((reach + _SPARE) * (orders.status == 0)))
    return {
        "order": order,
        "seasonal": orders.seasonal.astype(np.int64),
        "lag": lag,
        "fraction": np.where(whole, 0.0, orders.ordinary),
        "memories": np.zeros(0 if whole.all() else count * MEMORY),
        "offsets": offsets,
        "taken": np.zeros(count, np.int64),
        **{key: np.full(count, NEVER) for key in ("last", "seen")},
        **{key: np.full(offsets[-1], np.nan) for key in ("heads", "tails")},
        **{key: np.zeros(offsets[-1], np.int64) for key in ("head_ticks", "tail_ticks")},
    }
