"""One call with five variables against five calls with one, from a long Polars frame."""

from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl
import unitroot as ur
from timing import figure, print_table, race, walks

VARIABLES = list("abcde")


def long_table(units: int, length: int) -> pl.DataFrame:
    names = pl.Series([f"unit_{number:06}" for number in range(units)])
    columns = {"id": names.gather(np.repeat(np.arange(units), length))}
    columns["t"] = pl.Series(np.tile(np.arange(length), units))
    values = {name: walks(units, length, seed).ravel() for seed, name in enumerate(VARIABLES)}
    return pl.DataFrame(columns | values)


def row(name: str, table: pl.DataFrame, test: Callable) -> list[str]:
    def job(*values: object) -> None:
        for value in values:
            test(ur.Panel(table, id="id", time="t", value=value), threads=1).to_polars(keys=True)

    best = race({"together": partial(job, VARIABLES), "apart": partial(job, *VARIABLES)})
    together, apart = 1000 * best["together"], 1000 * best["apart"]
    return [name, figure(together), figure(apart), f"{together / apart:.2f}×"]


def main() -> None:
    rows = []
    for units, length in (200, 50), (10_000, 500), (200_000, 25):
        table, size = long_table(units, length), f"{units:,} units of {length}"
        rows.append(row(f"ADF, {size}", table, ur.adf))
        rows.append(row(f"KPSS, shuffled, {size}", table.sample(fraction=1, shuffle=True), ur.kpss))
        rows.append(
            row(f"IPS, {size}", table, partial(ur.pooled.ips, lags=1, inference="asymptotic"))
        )
    header = ["Job", "One call, ms", "Five calls, ms", "Ratio"]
    print_table("Five variables on one thread, from the frame to the exported result", header, rows)


if __name__ == "__main__":
    main()
