"""Comparisons that the tests of every statistic share."""

import csv
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import reference
import unitroot as ur
from numpy.testing import assert_allclose, assert_array_equal

LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.10}
# For tests of a statistic, where a simulated p-value would only cost time.
FEW_REPS = {"inference": "simulated", "reps": 199}
FURTHER_FIELDS = {
    "adf": {"coefficient", "stderr", "half_life"},
    "recursive_adf": {"min", "max", "diff", "date", "position"},
    "sequential_break": {"date", "position"},
    "lopez": {"coefficient", "factor"},
    "ng_perron": {"mza", "mzt", "msb", "mpt"},
    "zivot_andrews": {"date", "position"},
    "fourier_adf": {"frequency", "f_waves"},
    "fourier_kpss": {"frequency", "f_waves"},
    "variance_ratio": {"ratio"},
    "gsadf": {"sadf"},
    "hegy": {"t_zero", "t_pi", "f_seasonal", "f_all"},
    "union": {"adf", "dfgls"},
}


def expected_rows(name):
    with (Path(__file__).parents[1] / "data" / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def in_a_new_process(code):
    """What `code` prints. It has `np` and `ur`, can import the tests, and may take two minutes."""
    paths = f"import sys; sys.path.append({str(Path(__file__).parent)!r})"
    command = [sys.executable, "-c", f"{paths}\nimport numpy as np, unitroot as ur\n{code}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def quietly(function, *args, **options):
    """Call `function` on a panel that may hold bad series."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ur.SeriesWarning)
        return function(*args, **options)


def statuses(result):
    return [str(status) for status in result.status]


def assert_close(actual, expected, tolerance=1e-8, label=""):
    """Equal within `tolerance`, relative to max(1, |expected|); NaN only where NaN is expected."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape, label
    assert_allclose(actual, expected, rtol=tolerance / 2, atol=tolerance / 2, err_msg=str(label))


def assert_fields(one, expected, tolerance=1e-8, label=""):
    """One series' result has every field of a reference's."""
    for field, value in vars(expected).items():
        # Near |ρ| = 1 the half-life magnifies any rounding of ρ; its inverse does not.
        pair = [getattr(one, field), value]
        if field == "half_life":
            pair = [1 / (1 + number) for number in pair]
        assert_close(*pair, tolerance, f"{label} {field}")


def assert_matches_reference(test, panel, options, **only_ours):
    result = quietly(test, panel, **options, **only_ours)
    for i, y in enumerate(panel):
        try:
            expected = getattr(reference, test.__name__)(y, **options)
        except reference.Untestable:
            assert result.status[i] in ("too_short", "singular")
        else:
            assert result.status[i] == "ok"
            assert_fields(result[i], expected, label=f"series {i}")


def columns(result):
    """Every numeric field of a result, by name."""
    further = [name for names in FURTHER_FIELDS.values() for name in names if hasattr(result, name)]
    fields = {
        name: getattr(result, name) for name in ["statistic", "pvalue", "lags", "nobs", *further]
    }
    return fields | {f"critical_{level[:-1]}": result.critical_values[level] for level in LEVELS}


def assert_same(actual, expected, tolerance=0.0, rows=slice(None), ignore=()):
    """The `rows` of one panel's result equal another's: bit for bit, or within `tolerance`."""
    assert_array_equal(np.array(statuses(actual))[rows], statuses(expected))
    ours = columns(actual)
    for name, values in columns(expected).items():
        if name in ignore:
            continue
        if tolerance:
            assert_close(ours[name][rows], values, tolerance, name)
        else:
            assert_array_equal(ours[name][rows], values, err_msg=name)


def assert_sound(result):
    """Each series of a panel has a finite answer and `ok`, or no answer and another status."""
    ok = np.array(statuses(result), dtype=str) == "ok"
    assert np.isfinite(result.statistic[ok]).all()
    assert ((result.pvalue[ok] > 0) & (result.pvalue[ok] <= 1)).all()
    assert (result.nobs[ok] > 0).all()
    # A critical value is infinite where there are too few draws to reject at its level.
    assert not any(np.isnan(values[ok]).any() for values in result.critical_values.values())
    assert np.isnan(result.statistic[~ok]).all()
    assert np.isnan(result.pvalue[~ok]).all()
    assert (result.lags[~ok] == -1).all()
    assert (result.nobs[~ok] == 0).all()
    assert not result.reject(0.999)[~ok].any()


def critical(result):
    return [result.critical_values[level] for level in LEVELS]
