import pickle

import numpy as np
import pytest
import unitroot as ur
from checks import quietly
from generators import noise, walks
from unitroot._cli import main

SINGLE = [
    (ur.adf, "bootstrap", {}, "pvalue"),
    (ur.adf, "simulated", {}, "pvalue"),
    (ur.kpss, "simulated", {"lags": 30}, "pvalue"),
    (ur.variance_ratio, "simulated", {}, "pvalue"),
    (ur.ng_perron, "bootstrap", {}, "msb_pvalue"),
    (ur.hegy, "simulated", {"period": 4}, "t_zero_pvalue"),
]


def as_extreme(test, y, reps, field, **options):
    """Among the first `reps` draws, from the usual p-value."""
    return round(getattr(test(y, reps=reps, seed=3, **options), field) * (reps + 1)) - 1


@pytest.mark.parametrize(("test", "inference", "options", "field"), SINGLE)
def test_it_stops_at_the_twentieth_extreme_of_the_usual_draws(test, inference, options, field):
    panel, options = walks(80, 5), options | {"inference": inference}
    pvalues = getattr(test(panel, reps="auto", seed=3, **options), field)
    stopped = pvalues > 20 / 999
    assert stopped.sum() >= 3
    for y, pvalue in zip(panel.T[stopped], pvalues[stopped], strict=True):
        made = round(20 / pvalue)
        assert pvalue == 20 / made
        assert [as_extreme(test, y, n, field, **options) for n in (made - 1, made)] == [19, 20]


@pytest.mark.parametrize("test", [ur.engle_granger, ur.johansen])
@pytest.mark.parametrize("inference", ["simulated", "bootstrap"])
def test_systems_stop_too(test, inference):
    system = walks(60, 3)
    made = round(20 / test(system, inference=inference, reps="auto", seed=3).pvalue)
    counts = [as_extreme(test, system, n, "pvalue", inference=inference) for n in (made - 1, made)]
    assert counts == [19, 20]


@pytest.mark.parametrize("inference", ["simulated", "bootstrap"])
@pytest.mark.parametrize("length", [90, 160])
def test_a_series_that_never_stops_gets_the_usual_figures(inference, length):
    panel = np.column_stack([noise(length, 1), walks(length, 1), np.ones(length)])
    usual, auto = (quietly(ur.adf, panel, inference=inference, reps=r) for r in (None, "auto"))
    assert auto.pvalue[0] == usual.pvalue[0]
    assert auto[0].critical_values == usual[0].critical_values
    assert auto.pvalue[1] > 0.05
    assert np.isnan([*auto[1].critical_values.values(), auto.pvalue[2]]).all()
    assert "none, as the draws stopped early" in str(auto[1])


@pytest.mark.parametrize("inference", ["simulated", "bootstrap"])
def test_neighbours_and_threads_do_not_matter(inference):
    series = [y[: 120 + 7 * number] for number, y in enumerate(walks(260, 20).T)]
    together = ur.adf(series, inference=inference, reps="auto", threads=2).pvalue
    alone = [ur.adf(y, inference=inference, reps="auto", threads=1).pvalue for y in series]
    assert together.tolist() == alone


@pytest.mark.parametrize("test", [ur.adf, ur.union])
def test_size(test):
    assert 0.035 < test(walks(100, 2000), inference="bootstrap", reps="auto").reject().mean() < 0.07


def test_those_that_need_all_their_draws_make_the_default_number():
    panel = walks(40, 4)
    for test in (ur.gsadf, ur.cointegration_pairs, ur.pooled.ips):
        auto, usual = (test(panel, inference="bootstrap", reps=r) for r in ("auto", None))
        assert str(auto) == str(usual)


def test_a_result_says_so_and_can_be_stored_and_drawn():
    result = pickle.loads(pickle.dumps(ur.zivot_andrews(walks(80, 1)[:, 0], reps="auto")))
    assert "up to 50,000 replications" in str(result)
    assert result.plot(kind="null").axes


@pytest.mark.parametrize("test", [ur.ardl_bounds, ur.gregory_hansen, ur.johansen])
def test_tables_leave_out_the_critical_values_that_are_missing(test):
    result = test(walks(60, 3), inference="simulated", reps="auto")
    assert "nan" not in str(result) + result.to_latex()


def test_other_words_are_refused_and_an_idle_one_warns():
    with pytest.raises(TypeError, match='an integer or "auto"'):
        ur.adf(walks(50, 1), inference="simulated", reps="many")
    with pytest.warns(UserWarning, match="reps is not used"):
        ur.adf(walks(50, 1), reps="auto")


def test_the_command_takes_it(tmp_path, capsys):
    np.savetxt(tmp_path / "y.csv", walks(60, 1), header="y", comments="")
    assert main(["adf", str(tmp_path / "y.csv"), "--inference", "bootstrap", "--reps", "auto"]) == 0
    assert "up to 999 replications" in capsys.readouterr().out
