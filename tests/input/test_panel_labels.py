"""Labels and masks keep their meaning on the way into a Panel."""

import numpy as np
import pandas as pd
import pyarrow as pa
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


@pytest.mark.parametrize("kind", [float, np.float32, int])
def test_a_mask_in_a_dict_table_is_missing(kind):
    y = np.ma.masked_equal(np.array([1, 2, -7, 4], kind), -7)
    table = {"id": list("aaaa"), "t": np.arange(4), "y": y}
    for panel in (ur.Panel(table, time="t", value="y"), ur.Panel(table, id="id", time="t")):
        np.testing.assert_array_equal(panel.values(panel.names[0]), [1, 2, np.nan, 4])


@pytest.mark.parametrize(
    "masked", [{"id": [1, 1, 1]}, {"id": list("aaa")}, {"t": np.arange(3).astype("M8[D]")}], ids=str
)
def test_a_masked_name_or_time_is_refused(masked):
    table = {"id": [1, 1, 1], "t": [0, 1, 2], "y": [1.0, 2.0, 3.0]}
    table |= {name: np.ma.array(own, mask=[0, 1, 0]) for name, own in masked.items()}
    with pytest.raises(ValueError, match=r"row 1: .* is missing"):
        ur.Panel(table, id="id", time="t", value="y")


def test_an_arrow_dictionary_names_only_the_series_that_are_present():
    ids = pa.array(np.repeat(list("abcd"), 3)).dictionary_encode()
    table = pa.table({"id": ids, "t": [1, 2, 3] * 4, "y": np.arange(12.0)})
    frame = table.to_pandas(types_mapper=pd.ArrowDtype).iloc[[9, 10, 11, 3, 4, 5]]
    panel = ur.Panel(frame, id="id", time="t", value="y")
    assert panel.names == ["d", "b"]
    assert panel.values("b").tolist() == [3, 4, 5]
