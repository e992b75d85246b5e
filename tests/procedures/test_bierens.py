import numpy as np
import pytest
import unitroot as ur
from checks import assert_matches_reference, critical
from generators import arma, assorted, noise, options, panels, walks
from hypothesis import given
from scipy.stats import cauchy


def test_real_gnp_per_head(gnp_per_head):
    assert ur.bierens(gnp_per_head).statistic == pytest.approx(25.233192, abs=5e-7)
    assert ur.bierens(gnp_per_head, variant="paper").statistic == pytest.approx(1.119084, abs=5e-7)


@given(panels(shortest=4), options(variant=["corrected", "paper"]))
def test_equals_the_literal_formula(panel, chosen):
    assert_matches_reference(ur.bierens, panel, chosen)


@pytest.mark.parametrize(
    ("variant", "law", "values"),
    [
        ("corrected", cauchy(np.sqrt(3) / 2, 0.5), [31.851911, 6.468350, 3.374062]),
        ("paper", cauchy(), [63.656741, 12.706205, 6.313752]),
    ],
)
def test_inference_is_two_sided(variant, law, values):
    result = ur.bierens(assorted([100] * 40), variant=variant)
    size = np.abs(result.statistic)
    np.testing.assert_allclose(result.pvalue, law.sf(size) + law.cdf(-size), rtol=1e-9)
    assert critical(result[0]) == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize("root", [0, 0.5, 0.8])
def test_size(root):
    assert 0.04 < ur.bierens(arma(100, 20_000, ar=root)).reject().mean() < 0.055


@pytest.mark.parametrize(("length", "power"), [(100, 0.46), (500, 0.75)])
def test_power(length, power):
    assert ur.bierens(walks(length, 10_000)).reject().mean() == pytest.approx(power, abs=0.02)


@pytest.mark.parametrize(("scale", "rate", "error"), [(1, 0.025, 0.004), (100, 0.75, 0.02)])
def test_the_printed_test_has_the_wrong_size_and_depends_on_the_units(scale, rate, error):
    result = ur.bierens(scale * noise(100, 20_000), variant="paper")
    assert result.reject().mean() == pytest.approx(rate, abs=error)


def test_halves_with_equal_means_leave_nothing_to_divide_by():
    half = np.random.default_rng(0).integers(0, 9, 25)
    with pytest.raises(ur.SeriesError) as error:
        ur.bierens(np.r_[half, np.sort(half)])
    assert error.value.status == "singular"
