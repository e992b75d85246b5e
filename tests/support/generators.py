"""Series drawn by NumPy, and the hypothesis strategies that choose among them."""

import numpy as np
from hypothesis import strategies as st
from scipy.signal import lfilter


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def walks(*shape, seed=0):
    return noise(*shape, seed=seed).cumsum(axis=0)


def arma(*shape, ar=0.0, ma=0.0, seed=0):
    burn_in = 200
    shocks = noise(shape[0] + burn_in, *shape[1:], seed=seed)
    return lfilter([1, ma], [1, -ar], shocks, axis=0)[burn_in:]


def early_volatility(length, count, seed=0):
    """Random walks whose first sixth of the steps is six times as volatile."""
    steps = noise(length, count, seed=seed)
    steps[: length // 6] *= 6
    return steps.cumsum(axis=0)


PROCESSES = [
    lambda n, seed: walks(n, seed=seed),
    lambda n, seed: noise(n, seed=seed),
    lambda n, seed: arma(n, ar=0.8, seed=seed) + 10,
    lambda n, seed: arma(n, ar=0.6, seed=seed).cumsum(),
    lambda n, seed: arma(n, ma=-0.7, seed=seed).cumsum() + 0.5 * np.arange(n),
    lambda n, seed: walks(n, seed=seed).cumsum(),
    lambda n, seed: np.random.default_rng(seed).standard_t(2, n).cumsum() * 1e-3,
    lambda n, seed: noise(n, seed=seed) + 5 * (np.arange(n) > n // 3),
    lambda n, seed: walks(n, seed=seed) + 3 * np.sin(np.pi * np.arange(n) / 2),
    lambda n, seed: 100 * np.exp(0.03 * walks(n, seed=seed)),
]


def assorted(lengths, seed=0):
    """A series of each length, from each process in turn."""
    return [PROCESSES[(seed + i) % len(PROCESSES)](n, seed + i) for i, n in enumerate(lengths)]


@st.composite
def panels(draw, shortest=30, longest=150, most=10):
    """Lists of series, ragged but with runs of one length, so that tiles fill and overflow."""
    lengths = draw(st.lists(st.integers(shortest, longest), min_size=1, max_size=3))
    count = draw(st.integers(1, most))
    return assorted(np.resize(lengths, count).tolist(), draw(st.integers(0, 10**6)))


def options(**choices):
    return st.fixed_dictionaries({name: st.sampled_from(list(c)) for name, c in choices.items()})


SEARCHES = ["aic", "bic", "hqic", "maic", "t-stat", "f-test"]
KERNELS = ["bartlett", "parzen", "quadratic-spectral"]


def with_lags(**choices):
    """`options`, and either a number of lags or a search for it."""
    return options(lags=[0, 1, 2, 5, "short"], **choices) | options(
        lags=SEARCHES, max_lags=[None, None, 0, 3, 7], **choices
    )


def hard_systems(length):
    """Three series with offsets, extreme scales, a tight relation, a counter or an outlier."""
    y, x, z = walks(length, 3).T
    counter = 1e6 * np.arange(length)
    return [
        (y + 1e9, x - 1e10, z + 1e11),
        (y * 1e150, x * 1e-140, z),
        (y * 1e300, x * 1e300, z * 1e290),
        (y * 1e-300, x * 1e-290, z * 1e-300),
        (x - z + 1e-6 * y, x, z),
        (y + counter, x + counter, z - counter),
        (y + 1e7 * (np.arange(length) == 20), x, z),
    ]
