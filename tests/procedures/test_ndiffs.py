import csv
import warnings
from pathlib import Path

import numpy as np
import pytest
import unitroot as ur
from generators import panels, walks
from hypothesis import given
from reference import order as reference_order

# The answers of R's forecast 8.20, in columns named test_alpha_maxd.
with (Path(__file__).parents[1] / "data" / "ndiffs_from_r.csv").open() as file:
    FROM_R = list(csv.DictReader(file))
TESTS = ["kpss", "adf", "pp"]


@pytest.mark.parametrize("column", [name for name in FROM_R[0] if name != "values"])
def test_gives_the_answers_of_r(column):
    test, alpha, max_d = column.split("_")
    series = [np.array(row["values"].split(), dtype=float) for row in FROM_R]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "R clips")
        found = ur.ndiffs(series, test, alpha=float(alpha), max_d=int(max_d))
    assert found.tolist() == [int(row[column]) for row in FROM_R]


@given(panels(shortest=5, longest=200))
def test_matches_the_literal_sequence(series):
    for max_d in (0, 1, 3):
        expected = [reference_order.ndiffs(y, max_d) for y in series]
        assert ur.ndiffs(series, max_d=max_d).tolist() == expected


@pytest.mark.parametrize("test", TESTS)
def test_exact_patterns(test):
    t = np.arange(80.0)
    series = [t * 0 + 3, 0.1 * t + 7, t**2, (-1) ** t, 1.0 * (t == 79), [5.0]]
    assert ur.ndiffs(series, test).tolist() == [0, 1, 2, 0, 0, 0]


@pytest.mark.parametrize("test", TESTS)
def test_units_and_offsets_do_not_matter(test):
    y = walks(120, 20)
    expected = ur.ndiffs(y, test).tolist()
    assert 1 in expected
    assert ur.ndiffs(y * 1e-12, test).tolist() == expected
    assert ur.ndiffs(y + 1e10, test).tolist() == expected


@pytest.mark.parametrize("test", TESTS)
def test_bad_series_give_minus_one_and_one_warning(test):
    y = walks(60)
    data = {"good": y, "gap": [*y, np.nan, *y], "empty": [], "infinite": [*y, np.inf]}
    with pytest.warns(ur.SeriesWarning, match="3 of 4") as caught:
        found = ur.ndiffs(data, test)
    assert len(caught) == 1
    assert found.tolist() == [ur.ndiffs(y, test), -1, -1, -1]
    with pytest.raises(ur.SeriesError, match="gap"):
        ur.ndiffs(data["gap"], test)


def test_shapes():
    y = walks(100, 7)
    assert type(ur.ndiffs(y[:, 0])) is int
    assert ur.ndiffs(y.T, axis=1).tolist() == ur.ndiffs(y).tolist()
    assert ur.ndiffs(ur.Panel(y).select([5, 2])).tolist() == ur.ndiffs(y)[[5, 2]].tolist()
    assert ur.ndiffs(y[:, :0]).shape == (0,)


def test_levels_at_or_past_the_tables_ends_warn():
    y = walks(100, 30)
    with pytest.warns(UserWarning, match="alpha=0.1 is used"):
        assert ur.ndiffs(y, alpha=0.3).tolist() == ur.ndiffs(y, alpha=0.1).tolist()
    for test, alpha in [("kpss", 0.01), ("adf", 0.1), ("pp", 0.1)]:
        with pytest.warns(UserWarning, match="gives 0 for every series"):
            assert not ur.ndiffs(y, test, alpha=alpha).any()


@pytest.mark.parametrize(
    "options", [{"test": "df"}, {"alpha": 0}, {"alpha": "5%"}, {"max_d": -1}, {"max_d": 10**9}]
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        ur.ndiffs(walks(50), **options)
