"""Series of each order for the Differencer, and their differences as pandas takes them."""

import numpy as np
import pandas as pd


def levels(rows=96, seed=0, freq="MS", start="2001-01-01", **dates):
    """Noise, a walk, its sum, and a seasonal walk."""
    noise = np.random.default_rng(seed).normal(size=(4, rows))
    walk = noise.cumsum(axis=1)
    season = 20 * np.sin(np.arange(rows) * np.pi / 6)
    columns = {"a": noise[0], "b": walk[1] + np.arange(rows), "c": walk[2].cumsum()}
    index = pd.date_range(start, periods=rows, freq=freq, name="ds", **dates)
    return pd.DataFrame(columns | {"d": walk[3] + season}, index) + 100


def melted(wide):
    return wide.reset_index().melt("ds", var_name="key", value_name="y").dropna()


def literal(wide, step):
    wide, orders = wide.copy(), step.orders_.to_pandas()
    for name, order, seasonal, period, _ in orders.itertuples(index=False):
        for lag in [period] * seasonal + [1] * order:
            wide[name] = wide[name].diff(lag)
    return wide


WIDE = levels()
TRAIN, TEST = WIDE[:80], WIDE[80:]
