"""Bai-Perron against tsecon, on one thread. Both search up to five breaks."""

import numpy as np
import tsecon
import unitroot as ur
from timing import figure, print_table, race


def compare(count: int, length: int, trend: str) -> list[str]:
    times = np.arange(length)
    data = np.random.default_rng(0).standard_normal((count, length)) + 3 * (times >= length // 2)
    design = np.column_stack([np.ones(length), times][: len(trend)])
    seconds = race(
        {
            "ours": lambda: ur.bai_perron(data, trend, max_breaks=5, axis=1, threads=1),
            "tsecon": lambda: [tsecon.bai_perron(y, design, max_breaks=5, trim=0.15) for y in data],
        },
        rounds=100 if count * length <= 100 else 3,
    )
    each = [figure(1e6 * own / count) for own in seconds.values()]
    return [f"{count} x {length:,}, {trend}", *each, figure(seconds["tsecon"] / seconds["ours"])]


if __name__ == "__main__":
    shapes = [(1, 100), (1, 1000), (200, 100), (16, 500)]
    rows = [compare(*shape, trend) for shape in shapes for trend in ("c", "ct")]
    print_table("Microseconds for a series", ["panel", "unitroot", "tsecon", "ratio"], rows)
