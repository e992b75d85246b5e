"""`ur.expr.adf` against its two parts: Polars' own grouping, and the test of the same array."""

from functools import partial

import numpy as np
import polars as pl
import unitroot as ur
from timing import figure, print_table, race, walks


def measure(count: int, length: int, order_by: str | None) -> list[str]:
    panel = walks(count, length)
    ids, times = np.indices(panel.shape).reshape(2, -1)
    frame = pl.DataFrame({"id": ids, "t": times, "y": panel.ravel()})
    values = pl.col("y")
    if order_by:
        frame, values = frame.sample(fraction=1, shuffle=True, seed=0), values.sort_by(order_by)
    best = race(
        {
            "grouping": lambda: frame.group_by("id").agg(values),
            "kernel": partial(ur.adf, panel, axis=1),
            "expression": lambda: frame.group_by("id").agg(ur.expr.adf("y", order_by=order_by)),
        }
    )
    ratio = best["expression"] / (best["grouping"] + best["kernel"])
    case = f"{count:,} × {length:,}, {'shuffled' if order_by else 'in order'}"
    return [case, *(figure(1000 * seconds) for seconds in best.values()), figure(ratio)]


if __name__ == "__main__":
    shapes = (50_000, 30), (20_000, 100), (2_000, 1_000)
    print_table(
        "ADF of each group, in milliseconds",
        ["Groups × values", "Grouping", "Kernel", "Expression", "Ratio to their sum"],
        [measure(*shape, order_by) for shape in shapes for order_by in (None, "t")],
    )
