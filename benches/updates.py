"""`Differencer.update` with one row for each series, against a Polars join of those rows."""

import numpy as np
import polars as pl
import unitroot as ur
from timing import figure, print_table, race, walks

COUNT, ROUNDS = 100_000, 15
NUMBERS = pl.Series(np.arange(COUNT) * 7)
NAMES = pl.Series([f"store_{number % 100}_item_{number}" for number in range(COUNT)])


def row(name: str, ids: pl.Series, length: int, shuffled: bool = False, **options: object) -> list:
    values = 1000 + walks(COUNT, length + ROUNDS)
    days = np.datetime64("2024-01-01") + np.arange(length + ROUNDS)
    history = {"id": ids.gather(np.repeat(np.arange(COUNT), length))}
    history |= {"day": np.tile(days[:length], COUNT), "y": values[:, :length].ravel()}
    options = {"order": 1, "seasonal_order": 0} | options
    step = ur.Differencer(id="id", time="day", value="y", **options).fit(pl.DataFrame(history))
    nights = [
        pl.DataFrame({"id": ids, "day": np.full(COUNT, days[at]), "y": values[:, at]})
        for at in range(length, length + ROUNDS)
    ]
    nights = [night.sample(fraction=1, shuffle=shuffled, seed=0) for night in nights]
    known = pl.DataFrame({"id": ids, "last": values[:, length - 1]})
    to_update, to_join = iter(nights), iter(nights)
    jobs = {
        "update": lambda: step.update(next(to_update)),
        "join": lambda: next(to_join).join(known, on="id", how="left"),
    }
    update, join = (1000 * seconds for seconds in race(jobs, ROUNDS).values())
    return [name, figure(update), figure(join), f"{update / join:.2f}×"]


def main() -> None:
    weekly = {"order": 0, "seasonal_order": 1}
    rows = [
        row("text ids, 30 days of history", NAMES, 30),
        row("text ids, 300 days", NAMES, 300),
        row("text ids, shuffled rows", NAMES, 30, shuffled=True),
        row("text ids, weekly differences of logarithms", NAMES, 30, log=True, **weekly),
        row("integer ids", NUMBERS, 30),
        row("integer ids, shuffled rows", NUMBERS, 30, shuffled=True),
        row("text ids, order 0.4", NAMES, 30, order=0.4),
    ]
    header = ["Table", "Update, ms", "Join, ms", "Ratio"]
    print_table(f"One more day for each of {COUNT:,} series", header, rows)


if __name__ == "__main__":
    main()
