"""Numbers that stand for a missing value give a warning wherever they are kept."""

import numpy as np
import pandas as pd
import pytest
import unitroot as ur

WALKS = np.random.default_rng(0).normal(size=(80, 3)).cumsum(axis=0).round(2)


def coded(code, rows):
    values = WALKS.copy()
    values[rows, 1] = code
    return values


@pytest.mark.parametrize("hold", [np.array, np.float32, pd.DataFrame, lambda x: list(x.T)])
@pytest.mark.parametrize(
    ("code", "rows"), [(-200, [3, 9, 40]), (-88.8, [3, 9, 40]), (-99.99, [5]), (9999, [5])]
)
def test_a_panel_warns_and_keeps_the_number(hold, code, rows):
    with pytest.warns(ur.DataWarning, match=rf"^{code} lies far outside.*missing=\[{code}\]"):
        panel = ur.Panel(hold(coded(code, rows)))
    assert panel.values(1)[rows] == pytest.approx(code)


@pytest.mark.parametrize("code", [99_999_999, -999_999_999, 999_999.99])
def test_codes_with_more_digits_than_single_precision_holds(code):
    with pytest.warns(ur.DataWarning, match=rf"^{code} lies far outside"):
        ur.Panel(coded(code, [5]))


@pytest.mark.parametrize("hold", [np.array, pd.DataFrame, lambda x: x[:, 1], np.int64])
def test_a_test_that_is_given_the_data_warns_too(hold):
    with pytest.warns(ur.DataWarning, match="^-999 lies far outside"):
        ur.adf(hold(coded(-999, [5, 6, 7])))


def test_what_is_no_code():
    rng = np.random.default_rng(1)
    cuts = rng.choice([-0.5, -0.25, 0, 0.25], 200, p=[0.03, 0.05, 0.87, 0.05])
    others = [cuts, -np.float64(cuts < 0), rng.choice([-1, 1], 200).cumsum()]
    others += [rng.normal(0, 2, 2000).clip(-5, 5).round(2), coded(-200, [3, 9])[:, 1]]
    others += [np.ma.masked_equal(coded(-999, [3, 9, 40])[:, 1], -999)]
    assert ur.Panel(others).notes == ()


def test_an_array_in_a_file(tmp_path):
    np.save(path := tmp_path / "a.npy", coded(-999, [5]))
    with pytest.warns(ur.DataWarning, match=r"missing=\[-999\]"):
        ur.read(path)
    assert np.isnan(ur.read(path, missing=[-999]).values(1)[5])
    assert ur.read(path, missing=[]).values(1)[5] == -999
