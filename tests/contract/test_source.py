"""The core's Source: blocks that share their rows, and the summary of each series."""

import statistics

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from unitroot import _core

UNITS = 150


def shared_rows(plain):
    """Three blocks with their masks, and the arguments that they share."""
    rng = np.random.default_rng(0)
    offsets = np.cumsum([0, *rng.choice([0, 1, 30, 30, 40], UNITS)])
    walks = 100 + rng.normal(size=(3, offsets[-1])).cumsum(axis=1)
    walks[rng.random(walks.shape) < 0.02] = np.nan
    if plain:
        return list(walks), [None] * 3, {"offsets": offsets}
    whole = np.nan_to_num(100 * walks[2]).astype(np.int64)
    shared = {
        "offsets": offsets,
        "order": rng.permutation(offsets[-1]),
        "ticks": np.cumsum(rng.choice([1, 2], offsets[-1], p=[0.98, 0.02])),
        "gaps": "interpolate",
    }
    return [walks[0], walks[1].astype(np.float32), whole], [None, None, np.isnan(walks[2])], shared


@pytest.mark.parametrize("plain", [True, False])
def test_blocks_that_share_offsets_give_their_series_unit_by_unit(plain):
    blocks, masks, shared = shared_rows(plain)
    orders = np.random.default_rng(1).integers(0, 3, (UNITS, 3))

    def source(blocks, masks, orders, **more):
        steps = [] if plain else [("diff", orders.flatten())]
        return _core.Source(blocks, masks, steps=steps, **shared, **more)

    together = source(blocks, masks, orders)
    assert len(together) == 3 * UNITS
    values, ticks, offsets = together.flat()
    for number in range(3):
        alone = source([blocks[number]], [masks[number]], orders[:, number])
        own = np.arange(number, 3 * UNITS, 3)
        chosen = source(blocks, masks, orders, select=own)
        assert together.mean_rows == alone.mean_rows
        for method in ("survey", "summary", "skipped"):
            expected = getattr(alone, method)()
            assert_array_equal(np.array(getattr(together, method)())[..., own], expected)
            assert_array_equal(getattr(chosen, method)(), expected)
        third = np.full(UNITS, 2)
        assert_array_equal(together.ticks_at(own, third), alone.ticks_at(np.arange(UNITS), third))
        for unit, index in enumerate(own.tolist()):
            rows = slice(*offsets[index : index + 2])
            for found in together.extract(index), chosen.extract(unit), (values[rows], ticks[rows]):
                assert_array_equal(found, alone.extract(unit))


@pytest.mark.parametrize("blocks", [[], [np.ones(4), np.ones(5)], [np.ones((2, 4))]])
def test_offsets_need_blocks_of_one_series_and_one_length(blocks):
    with pytest.raises(ValueError, match="offsets"):
        _core.Source(blocks, offsets=np.array([0, 2, 4]))


@pytest.mark.parametrize(("level", "scale"), [(0, 1), (1e9, 1e-3), (0, 1e-300), (1e308, 1e307)])
def test_the_summary_agrees_with_exact_arithmetic(level, scale):
    values = level + scale * np.random.default_rng(2).normal(size=1000)
    *_, mean, spread, least, greatest = _core.Source([values]).summary()
    assert_allclose(mean, statistics.mean(values.tolist()), rtol=1e-13)
    assert_allclose(spread, statistics.pstdev(values.tolist()), rtol=1e-13)
    assert (least, greatest) == (values.min(), values.max())


def test_the_summary_of_series_that_no_test_takes():
    nan, inf = np.nan, np.inf
    series = [[0.1] * 3, [nan, 1, nan, nan, 3], [1, inf], [-inf, inf], [nan], [2**60, 2**60 + 2]]
    count, gaps, first, last, *figures = _core.Source(list(map(np.array, series))).summary()
    assert (count.tolist(), gaps.tolist()) == ([3, 2, 2, 2, 0, 2], [0, 2, 0, 0, 0, 0])
    assert (first[1], last[1]) == (1, 4)
    expected = [
        [0.1, 0, 0.1, 0.1],
        [2, 1, 1, 3],
        [inf, nan, 1, inf],
        [nan, nan, -inf, inf],
        [nan, nan, nan, nan],
        [2.0**60, 1, 2.0**60, 2.0**60],
    ]
    assert_array_equal(np.transpose(figures), expected)
