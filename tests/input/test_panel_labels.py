"""Labels and masks keep their meaning on the way into a Panel."""

import numpy as np
import pandas as pd
import pytest
import unitroot as ur

WALKS = np.random.default_rng(0).normal(size=(3, 48)).cumsum(axis=1)
PANEL = ur.Panel(dict(zip("abc", WALKS, strict=True)))
BY_SERIES = {
    "diff": (lambda given: PANEL.diff(given).lengths.tolist(), [0, 1, 2]),
    "lag": (lambda given: PANEL.diff(lag=given).lengths.tolist(), [1, 2, 3]),
    "fracdiff": (lambda given: PANEL.fracdiff(given).to_numpy().tolist(), [0.1, 0.5, 1.0]),
    "period": (lambda given: ur.hegy(PANEL, given, reps=99).statistic.tolist(), [2, 4, 6]),
    "select": (lambda given: PANEL.select(given).names, [True, False, False]),
}


@pytest.mark.parametrize("name", BY_SERIES)
def test_labels_never_fall_back_to_positions(name):
    call, values = BY_SERIES[name]
    assert call(pd.Series(values[::-1], list("cba"))) == call(pd.Series(values)) == call(values)
    odd = pd.Series(values[::-1], list("cbA"))
    for given in [odd] if name == "select" else [odd, odd.to_dict()]:
        with pytest.raises(ValueError, match="series 'a', and its label 'A' names none"):
            call(given)
    with pytest.raises(ValueError, match="its label 2 names none"):
        call(pd.Series(values)[::-1])
