"""Size and power of the point-optimal, KSS, Fourier and Leybourne-McCabe tests, and the coverage
of `memory`, on series drawn by NumPy. Prints the figures of their pages.

python benches/more_tests_calibration.py
"""

import numpy as np
import unitroot as ur
from scipy.signal import lfilter

LENGTH, COUNT = 100, 20_000
SHOCKS = np.random.default_rng(0).standard_normal((200 + LENGTH, COUNT))
NOISE = SHOCKS[-LENGTH:]
WALKS = NOISE.cumsum(axis=0)
WAVE = 3 * np.sin(2 * np.pi * np.arange(LENGTH) / LENGTH)[:, None]


def stationary(root):
    return lfilter([1], [1, -root], SHOCKS, axis=0)[-LENGTH:]


def smooth_transition(speed):
    """Δy = -y (1 - exp(-speed y²)) + e"""
    y = SHOCKS.copy()
    for t in range(1, len(y)):
        y[t] += y[t - 1] * np.exp(-speed * y[t - 1] ** 2)
    return y[-LENGTH:]


def row(label, *results):
    print(f"{label:<66}", *(f"{100 * result.reject().mean():5.1f}" for result in results))


def rejections():
    print(f"Rejected at 5% (%), of {COUNT:,} series of {LENGTH} values")
    simulated = {"inference": "simulated"}
    for test in (ur.ers_point_optimal, ur.kss, ur.fourier_adf):
        name, correlated = test.__name__, stationary(0.5).cumsum(axis=0)
        row(f"{name}, walks: c, ct", test(WALKS), test(WALKS, "ct"))
        resampled = test(correlated[:, :2000], inference="bootstrap", reps=200)
        row(f"{name}, AR 0.5 steps: simulated, bootstrap", test(correlated), resampled)
    for test in (ur.fourier_kpss, ur.leybourne_mccabe):
        row(f"{test.__name__}, noise: c, ct", *(test(NOISE, t, **simulated) for t in ("c", "ct")))
    row("leybourne_mccabe, noise, limit law", *(ur.leybourne_mccabe(NOISE, t) for t in ("c", "ct")))
    local_level = NOISE + 0.3 * SHOCKS[:LENGTH].cumsum(axis=0)
    for label, data, test, other in [
        ("AR 0.9 from 0", lfilter([1], [1, -0.9], NOISE, axis=0), ur.ers_point_optimal, ur.adf),
        ("smooth transition, 0.01", smooth_transition(0.01), ur.kss, ur.adf),
        ("AR 0.5 and a wave", stationary(0.5) + WAVE, ur.fourier_adf, ur.adf),
        ("AR 0.8", stationary(0.8), ur.fourier_adf, ur.adf),
        ("noise and a wave", NOISE + WAVE, ur.fourier_kpss, ur.kpss),
        ("AR 0.5", stationary(0.5), ur.fourier_kpss, ur.kpss),
        ("walks", WALKS, ur.fourier_kpss, ur.kpss),
        ("AR 0.8", stationary(0.8), ur.leybourne_mccabe, ur.kpss),
        ("noise and 0.3 walks", local_level, ur.leybourne_mccabe, ur.kpss),
        ("walks", WALKS, ur.leybourne_mccabe, ur.kpss),
        ("walks with drift 0.5", (NOISE + 0.5).cumsum(axis=0), ur.leybourne_mccabe, ur.kpss),
    ]:
        row(f"{label}: {test.__name__}, {other.__name__}", test(data), other(data, **simulated))


def coverage(length=200, count=2000):
    print(f"Mean estimate (coverage of ± 1.96 stderr, %), of {count:,} series of {length} values")
    lags = np.arange(1, length)
    for d in (0, 0.4, 1, 1.4):
        weights = np.cumprod(np.append(1, (lags - 1 + d) / lags))
        data = lfilter(weights, [1], SHOCKS[:length, :count], axis=0)
        for method in ("exact-whittle", "whittle", "gph"):
            found = ur.memory(data, method)
            covered = np.mean(np.abs(found.d - d) < 1.96 * found.stderr)
            print(f"d = {d}, {method}: {found.d.mean():.2f} ({100 * covered:.0f})")


if __name__ == "__main__":
    rejections()
    coverage()
