"""What `robust=True` does for `posterior_order` and `nsdiffs`, and what it costs.

python benches/robust_order.py [FOLDER]

The folder has the M3 competition's series as m3_long.csv, and FRED-MD as fred_md.csv.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import unitroot as ur
from orders import BURN_IN, GROUPS, heavy, normal, panels
from timing import print_table, race, walks

LENGTH = 100
Row = tuple[str, Callable[[bool], str]]


def volatile(dates: slice, rng: np.random.Generator, rows: int) -> np.ndarray:
    shocks = normal(rng, rows)
    shocks[dates] *= 3
    return shocks


def with_zero(y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return np.where(np.arange(len(y)) == rng.integers(1, len(y) - 1), 0, y)


def right(data: list[tuple[int, np.ndarray]], robust: bool) -> str:
    found = [ur.posterior_order(y, robust=robust).order == order for order, y in data]
    return f"{np.mean(found):.3f}"


def simulated() -> Iterator[Row]:
    shocks = {
        "Gaussian shocks": normal,
        "t(3) shocks": heavy,
        "a volatile start": partial(volatile, slice(BURN_IN + LENGTH // 6)),
        "a volatile end": partial(volatile, slice(-LENGTH // 6, None)),
    }
    for name, draw in shocks.items():
        errors = [(ar, ma, draw) for ar, ma, _ in GROUPS["In or beside the grid"]]
        yield f"Right order: {name}", partial(right, list(panels(errors, LENGTH)))
    rng = np.random.default_rng(0)
    spiky = np.transpose([with_zero(500 + y, rng) for y in walks(2000, LENGTH)])
    yield "Right order: a walk near 500 with one value set to 0", partial(right, [(1, spiky)])


def changed(one: object, other: object, robust: bool, **options: int) -> str:
    first, second = (ur.posterior_order(y, robust=robust, **options).order for y in (one, other))
    return str(np.sum(first != second))


def real(folder: Path) -> Iterator[Row]:
    m3 = pl.read_csv(folder / "m3_long.csv").filter(pl.col("m") == 12).sort("unique_id", "t")
    monthly = [own["y"].to_numpy() for own in m3.partition_by("unique_id")]
    rng = np.random.default_rng(0)
    spiky = [with_zero(y, rng) for y in monthly]

    def lost(robust: bool) -> str:
        clean, after = (ur.nsdiffs(y, 12, robust=robust) for y in (monthly, spiky))
        return f"{np.sum(clean > after)} of {clean.sum()}"

    orders = partial(changed, monthly, spiky, period=12)
    yield f"Of {len(monthly):,} monthly M3 series, orders changed by one zero", orders
    yield "Their seasonal differences that it loses", lost

    fred = pl.read_csv(folder / "fred_md.csv", skip_rows_after_header=1, infer_schema_length=None)
    years = fred["sasdate"].str.slice(-4).cast(int).to_numpy()
    values = fred.drop("sasdate").to_numpy()
    values = values[:, np.isfinite(values[:-3]).all(axis=0)]
    values = np.where(np.nanmin(values, axis=0) > 0, np.log(np.abs(values) + 1e-300), values)
    title = f"Of {values.shape[1]} FRED-MD series, orders changed by the years after 2019"
    yield title, partial(changed, values, values[years <= 2019])


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    cases = [*simulated(), *(real(Path(sys.argv[1])) if sys.argv[1:] else ())]
    rows = [[title, measure(False), measure(True)] for title, measure in cases]
    call = partial(ur.posterior_order, walks(20_000, LENGTH), axis=1, threads=1)
    plain, robust = race({"plain": call, "robust": partial(call, robust=True)}).values()
    rows.append(["Time, relative to the default's", "1", f"{robust / plain:.1f}"])
    print_table("The robust posterior", ["", "Default", "`robust=True`"], rows)


if __name__ == "__main__":
    main()
