"""Every printout and table says what was done to the data."""

import pickle

import dask.array as da
import pytest
import unitroot as ur

PANEL = ur.datasets.nelson_plosser(log=False).select(["real_gnp", "money", "employment"])
CALLS = {
    "adf": ur.adf,
    "one series": lambda panel: ur.kpss(panel)["money"],
    "rolling": lambda panel: ur.rolling(ur.adf, panel, 30),
    "pairs": ur.cointegration_pairs,
    "order": ur.integration_order,
    "inttest": ur.inttest,
    "diagnostics": ur.diagnostics,
    "pooled": lambda panel: ur.pooled.ips(panel, reps=99),
    "side by side": lambda panel: ur.side_by_side(ur.adf(panel), ur.kpss(panel)),
}


@pytest.mark.parametrize("name", CALLS)
def test_the_steps_are_named_once(name):
    panel = ur.Panel(PANEL, gaps="interpolate").between(1920, 1965).log().diff()
    said = "Data: gaps filled linearly; from 1920 up to 1965; logarithms; first differences."
    result = pickle.loads(pickle.dumps(CALLS[name](panel)))
    for text in repr(result), result.to_markdown(), result.to_latex(), result._repr_html_():
        assert " ".join(text.split()).count(said) == 1
    assert "Data:" not in repr(CALLS[name](PANEL))


def test_lags_and_open_ends():
    notes = ur.adf(PANEL.between(end=1960).diff(2, lag=4).diff(0)).notes
    assert notes == ("Data: up to 1960; second differences at lag 4.",)


def test_a_caution_stays_with_the_result_of_data_in_parts():
    walks = ur.simulate.ARIMA(d=1).sample(80, 6)
    with pytest.warns(ur.DataWarning, match="lag=12"):
        whole, lazy = (ur.Panel(data).diff(12) for data in (walks, da.from_array(walks, (80, 2))))
    assert "lag=12" in ur.kpss(whole).notes[1]
    assert ur.kpss(lazy).compute().notes == ur.kpss(whole).notes
