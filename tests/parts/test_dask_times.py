"""Dask reads times as the whole table does, and warns as often."""

import warnings
from decimal import Decimal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import unitroot as ur

MONTHS = pd.date_range("2001", periods=60, freq="MS")
WALKS = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 30)).cumsum(axis=0)).add_prefix("s")
STRAY = WALKS.assign(date=MONTHS[:-1].insert(59, MONTHS[-2] + pd.Timedelta(days=9)))
LONG = STRAY.melt("date", var_name="id")
ROLES = {"id": "id", "time": "date", "value": "value"}
PARTS = LONG.assign(a=np.tile(MONTHS.year, 30), b=np.tile(MONTHS.month, 30))
CASES = {
    "coded": (WALKS.assign(when=MONTHS.strftime("%Y%m%d").astype(int)[::-1]), {}),
    "stray": (STRAY, {}),
    "long stray": (LONG, ROLES),
    "parts": (PARTS, ROLES | {"time": ["a", "b"]}),
    "merged": (pd.concat([LONG, LONG.assign(value=LONG.value**2)]), ROLES | {"duplicates": "last"}),
    "resampled": (LONG, ROLES | {"freq": "2M", "duplicates": "mean"}),
    "decimal": (LONG.assign(value=LONG.value.map(Decimal)), ROLES),
    "wide decimal": (WALKS.map(Decimal), {}),
}


@pytest.mark.parametrize("case", CASES)
def test_parts_equal_the_whole(case):
    frame, arguments = CASES[case]
    outcomes = []
    for data in (frame, dd.from_pandas(frame.reset_index(drop=True), 3)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = ur.adf(ur.Panel(data, **arguments), lags=1)
            result = result if data is frame else result.compute(scheduler="sync")
        ours = [str(each.message) for each in caught if each.category.__module__ == "unitroot"]
        outcomes.append((result.to_pandas().to_dict(), ours))
    assert outcomes[0] == outcomes[1]
    assert len(outcomes[0][1]) == (case in ("stray", "long stray", "merged", "decimal"))
