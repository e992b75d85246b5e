"""A series with no values is too short, and is told why."""

import pickle
from functools import partial

import numpy as np
import pytest
import unitroot as ur
from generators import walks

DATA = {"good": walks(60), "other": walks(60, seed=1), "none": [np.nan] * 60}
PRINTED = [ur.adf, ur.kpss, partial(ur.zivot_andrews, reps=19), ur.diagnostics]
PRINTED += [ur.integration_order, ur.posterior_order]
WARN_ONLY = [ur.ndiffs, ur.inttest, partial(ur.pooled.ips, reps=99)]


def told(text):
    text = " ".join(str(text).split())
    return "there are no values" in text and "fewer lags" not in text


@pytest.mark.parametrize("call", PRINTED)
def test_the_error_the_warning_and_the_printout(call):
    with pytest.raises(ur.SeriesError) as error:
        call(np.array(DATA["none"]))
    assert told(error.value)
    assert error.value.status == "too_short"
    with pytest.warns(ur.SeriesWarning) as caught:
        result = call(DATA)
    assert told(caught[0].message)
    assert result.status.tolist() == ["ok", "ok", "too_short"]
    assert told(result)
    assert told(pickle.loads(pickle.dumps(result))["none"])


@pytest.mark.parametrize("call", [*WARN_ONLY, partial(ur.rolling, ur.adf, window=30)])
def test_the_warning_of_other_procedures(call):
    with pytest.warns(ur.SeriesWarning) as caught:
        call(DATA)
    assert told(caught[0].message)


def test_a_short_series_keeps_its_own_advice():
    with pytest.warns(ur.SeriesWarning) as caught:
        ur.adf({"one": [1.0], "none": []})
    assert str(caught[0].message).splitlines()[1:] == [
        "  1 too_short ('one'): too few values for these options; use fewer lags or a longer "
        "series",
        "  1 too_short ('none'): there are no values; check that the right column and dates were "
        "chosen",
    ]
