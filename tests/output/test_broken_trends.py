"""The fitted trend in a break test's picture."""

import numpy as np
import pytest
import unitroot as ur
from checks import assert_close, quietly
from generators import noise

TIMES = np.arange(80)
STEP, RAMP = 1.0 * (TIMES >= 30), np.maximum(TIMES - 29.0, 0)
LATER = 1.0 * (TIMES >= 55)
FEW = {"lags": 0, "reps": 9}


def drawn(figure):
    lines = [line for line in figure.axes[0].lines if line.get_label() == "fitted trend"]
    return [line.get_ydata() for line in lines]


@pytest.mark.parametrize(
    ("test", "options", "terms"),
    [
        (ur.zivot_andrews, {"model": "mean", **FEW}, [TIMES, STEP]),
        (ur.zivot_andrews, {"model": "trend", "break_date": 30, **FEW}, [TIMES, RAMP]),
        (ur.sequential_break, {"model": "both", **FEW}, [TIMES, STEP, RAMP]),
        (ur.lumsdaine_papell, FEW, [TIMES, STEP, LATER]),
        (ur.lee_strazicich, {"breaks": 1, **FEW}, [TIMES, STEP]),
        (ur.bai_perron, {}, [STEP, LATER]),
        (ur.bai_perron, {"trend": "ct"}, [TIMES, STEP, RAMP]),
    ],
)
def test_it_is_the_least_squares_fit_at_the_dates_found(test, options, terms):
    y = noise(80) + 20 * sum(terms)
    design = np.column_stack([np.ones(80), *terms])
    fitted = design @ np.linalg.lstsq(design, y, rcond=None)[0]
    assert_close(np.concatenate(drawn(test(y, **options).plot(kind="series"))), fitted)


def test_a_sequential_ramp_is_zero_on_its_date():
    result = ur.sequential_break(noise(80) + 20 * RAMP, "trend", **FEW)
    bends = np.abs(np.diff(np.concatenate(drawn(result.plot())), 2))
    assert np.flatnonzero(bends > 1e-6).tolist() == [result.position - 1]


def test_a_flagged_series_has_none():
    assert not drawn(quietly(ur.bai_perron, [np.ones(80), noise(80)]).plot())
