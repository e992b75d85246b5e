"""The Differencer inside scikit-learn and mlforecast."""

import pickle
import pickletools
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from forecasts import TRAIN, WIDE, melted
from numpy.testing import assert_allclose
from sklearn.base import BaseEstimator
from sklearn.linear_model import LinearRegression
from sklearn.utils import estimator_checks

UNMET = {
    "check_fit1d": "a one-dimensional array is one series, and no mistake",
    "check_transformer_data_not_an_array": "a list of lists holds series, and not rows",
}
UNMET_WHEN_DIFFERENCING = {
    "check_methods_sample_order_invariance": "a difference depends on the row before it",
    "check_methods_subset_invariance": "a row alone has no difference",
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"order": 1}], ids=str)
def test_check_estimator(options):
    results = estimator_checks.check_estimator(ur.Differencer(**options), on_fail=None)
    failed = {own["check_name"] for own in results if own["status"] == "failed"}
    assert failed == {*UNMET, *(UNMET_WHEN_DIFFERENCING if options else ())}
    assert len(results) > 40


def test_scikit_learns_names():
    step = ur.Differencer().fit(X=TRAIN, y=None)
    assert (step.n_features_in_, step.feature_names_in_.tolist()) == (4, list("abcd"))
    assert_allclose(step.inverse_transform(X=step.transform(X=TRAIN)), TRAIN)
    assert not hasattr(step.fit(TRAIN.to_numpy()), "feature_names_in_")
    assert not hasattr(ur.Differencer(), "n_features_in_")


@pytest.mark.parametrize("first", ["", "ur.NotFittedError"])
def test_neither_library_is_imported_and_the_error_is_scikit_learns(first):
    script = f"""
import sys, unitroot as ur
{first}
step = ur.Differencer()
assert not hasattr(step, "orders_")
step.fit_transform(ur.simulate.ARIMA(d=1).sample(50, 2))
assert not {{"sklearn", "mlforecast"}} & set(sys.modules)
from sklearn.exceptions import NotFittedError
try:
    ur.Differencer().integrate([1.0])
except NotFittedError as error:
    print(type(error) is ur.NotFittedError)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["True"], done.stderr


@pytest.fixture
def mlforecast():
    return pytest.importorskip("mlforecast")


def table(wide, frames):
    own = melted(wide + 2000).rename(columns={"key": "unique_id"}).reset_index(drop=True)
    return pl.from_pandas(own) if frames == "polars" else own


def assert_same(found, expected):
    assert list(found.columns) == list(expected.columns)
    for name in found.columns:
        if np.asarray(found[name]).dtype.kind == "f":
            assert_allclose(found[name], expected[name], rtol=1e-9)
    assert list(found["ds"]) == list(expected["ds"])


@pytest.mark.parametrize("frames", ["pandas", "polars"])
def test_mlforecast_gives_what_its_own_differences_give(mlforecast, frames):
    from mlforecast.target_transforms import Differences
    from mlforecast.utils import PredictionIntervals

    def everything(transform):
        models = {"one": LinearRegression(), "two": LinearRegression(fit_intercept=False)}
        freq = "MS" if frames == "pandas" else "1mo"
        model = mlforecast.MLForecast(models, freq, lags=[1, 2], target_transforms=[transform])
        train = table(TRAIN, frames)
        for refit in (True, False):
            yield model.cross_validation(train, 2, 3, refit=refit, fitted=True)
            yield model.cross_validation_fitted_values()
        yield model.fit(train, max_horizon=3, fitted=True).forecast_fitted_values()
        yield model.fcst_fitted_values_
        model.fit(train, prediction_intervals=PredictionIntervals(h=3))
        yield model.predict(3, level=[80])
        yield model.fit(train, fitted=True).forecast_fitted_values()
        yield model.predict(14)
        yield model.predict(2, ids=["d", "b"])
        # mlforecast's own update makes a join that Polars 2 refuses.
        for rows in (WIDE[80:81], WIDE[81:90]) if frames == "pandas" else ():
            model.update(table(rows, frames))
            yield model.predict(14)
        yield pickle.loads(pickle.dumps(model)).predict(3)
        yield model.predict(3, new_df=table(WIDE[50:], frames))

    ours = ur.Differencer(order=1, seasonal_order=1).to_mlforecast()
    for found, expected in zip(everything(ours), everything(Differences([12, 1])), strict=True):
        assert_same(found, expected)


class Still(BaseEstimator):
    def fit(self, X, y):
        return self

    def predict(self, X):
        return np.zeros(len(X))


def test_mlforecast_with_learnt_orders_and_logs(mlforecast):
    transform, wide = ur.Differencer("forecast", log=True).to_mlforecast(), WIDE[["b", "d"]]
    model = mlforecast.MLForecast([Still()], "MS", lags=[1], target_transforms=[transform])
    with pytest.warns(UserWarning, match="different orders"):
        model.fit(table(wide[:80], "pandas"), fitted=True)
    assert transform.step.orders_["seasonal_order"].tolist() == [0, 1]

    def naive(rows):
        return pd.concat([wide["b"].shift(1)[rows], wide["d"].shift(12)[rows]]) + 2000

    fitted = model.forecast_fitted_values().groupby("unique_id").tail(60)
    assert_allclose(fitted["Still"], naive(slice(20, 80)))
    assert_allclose(fitted["y"], melted(wide[20:80])["y"] + 2000)
    model.update(table(wide[80:83], "pandas"))
    assert_allclose(model.predict(1)["Still"], naive(slice(83, 84)))
    # So few rows would not show the season, but the model was trained on these orders.
    short = table(wide[70:90], "pandas")
    assert_allclose(model.predict(1, new_df=short)["Still"], naive(slice(90, 91)))
    words = [str(argument) for _, argument, _ in pickletools.genops(pickle.dumps(transform))]
    assert not [word for word in words if word.startswith("unitroot.")]
