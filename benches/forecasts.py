"""Forecast errors on the M3 series after each way of differencing them.

Usage: python benches/forecasts.py m3_long.csv, with the columns unique_id, m (the period), t and y.
"""

import sys
import warnings

import numpy as np
import polars as pl
import unitroot as ur
from numpy.lib.stride_tricks import sliding_window_view
from timing import print_table

NUMBER = pl.col("unique_id").str.slice(1).cast(int)
# The competition's groups, with its horizons.
GROUPS = {
    "Yearly": (NUMBER <= 645, 6),
    "Quarterly": (pl.col("m") == 4, 8),
    "Monthly": (pl.col("m") == 12, 18),
    "Other": (NUMBER >= 2830, 8),
}


def autoregression(z: np.ndarray, most_lags: int, horizon: int) -> np.ndarray:
    """About the mean, by Yule and Walker's equations, with the lags that AIC chooses."""
    x, count = z - z.mean(), len(z)
    covariances = np.correlate(x, x, "full")[count - 1 :] / count
    variance, weights = covariances[0], np.empty(0)
    best = count * np.log(variance + 1e-300), weights
    for lags in range(1, min(most_lags, count // 3) + 1 if variance else 0):
        partial = (covariances[lags] - weights @ covariances[lags - 1 : 0 : -1]) / variance
        weights = np.append(weights - partial * weights[::-1], partial)
        variance *= 1 - partial**2
        best = min(best, (count * np.log(variance) + 2 * lags, weights), key=lambda own: own[0])
    for _ in range(horizon):
        x = np.append(x, best[1] @ x[::-1][: len(best[1])])
    return z.mean() + x[count:]


def for_each_series(series: list[np.ndarray], lags: int, horizon: int) -> np.ndarray:
    return np.array([autoregression(z, lags, horizon) for z in series])


def across_series(series: list[np.ndarray], lags: int, horizon: int) -> np.ndarray:
    """One regression on a constant and the lags, for all the series together."""
    rows = np.vstack([sliding_window_view(z, lags + 1) for z in series if len(z) > lags])
    design = np.column_stack([np.ones(len(rows)), rows[:, :-1]])
    constant, *weights = np.linalg.lstsq(design, rows[:, -1], rcond=None)[0]
    paths = np.array([np.pad(z, (lags, 0), "mean")[-lags:] for z in series])
    for _ in range(horizon):
        paths = np.column_stack([paths, constant + paths[:, -lags:] @ weights])
    return paths[:, lags:]


def by_series(table: pl.DataFrame) -> list[np.ndarray]:
    lists = table.group_by("unique_id", maintain_order=True).agg(pl.col("y").drop_nulls())
    return [own.to_numpy() for own in lists["y"]]


def errors(table: pl.DataFrame, horizon: int) -> dict[tuple[str, str], np.ndarray]:
    """Each series' MASE, for each way of differencing and each model."""
    period, held_out = table["m"][0], pl.col("t") > pl.col("t").max().over("unique_id") - horizon
    # In units of the MASE, so that no series outweighs the others in a shared model.
    scale = pl.col("y").diff(period).abs().filter(~held_out).mean().over("unique_id")
    table = table.with_columns(pl.col("y") / scale)
    train, test = table.filter(~held_out), table.filter(held_out)
    seasonal, lags = ur.nsdiffs(by_series(train), period), max(period + 1, 3)
    ways = {f'`"{m}"`': {"method": m} for m in ("forecast", "posterior", "ndiffs", "tests")} | {
        "exactly one": {"order": 1 - seasonal, "seasonal_order": seasonal},
        "one ordinary": {"order": 1, "seasonal_order": 0},
        "none": {"order": 0, "seasonal_order": 0},
    }
    found = {}
    for way, options in ways.items():
        step = ur.Differencer(period=period, id="unique_id", time="t", value="y", **options)
        z = by_series(step.fit_transform(train))
        kinds = 2 * np.maximum(step.orders_["order"], 0) + step.orders_["seasonal_order"]
        grouped = np.empty((len(z), horizon))
        for members in (np.flatnonzero(kinds == kind) for kind in np.unique(kinds)):
            grouped[members] = across_series([z[at] for at in members], lags, horizon)
        for model, forecasts in {
            "each series": for_each_series(z, lags, horizon),
            "all series": across_series(z, lags, horizon),
            "each group of orders": grouped,
        }.items():
            levels = step.integrate(test.with_columns(y=forecasts.ravel()))["y"]
            found[way, model] = (levels - test["y"]).abs().to_numpy().reshape(-1, horizon).mean(1)
    return found


def main() -> None:
    warnings.simplefilter("ignore", ur.SeriesWarning)
    table = pl.read_csv(sys.argv[1], schema_overrides={"y": pl.Float64}).sort("unique_id", "t")
    groups = [errors(table.filter(rows), horizon) for rows, horizon in GROUPS.values()]
    for model in dict.fromkeys(model for _, model in groups[0]):
        rows = []
        for way in dict.fromkeys(way for way, _ in groups[0]):
            own = [group[way, model] for group in groups]
            rows.append([way, *(f"{each.mean():.3f}" for each in [*own, np.concatenate(own)])])
        print_table(f"MASE with a model for {model}", ["Differences", *GROUPS, "All"], rows)


if __name__ == "__main__":
    main()
