"""The null moments that the papers print, read between their entries as R's plm reads them."""

from math import nan
from typing import Any

import numpy as np

from unitroot._engine import Floats, Ints

# Pesaran (2007), as plm has them: the bounds of each t ratio in the truncated CIPS.
CIPS_BOUNDS = {"n": (-6.12, 4.16), "c": (-6.19, 2.61), "ct": (-6.42, 1.70)}

# Hadri (2000): the mean and variance of the limit of a KPSS statistic.
HADRI_MOMENTS = {"c": (1 / 6, 1 / 45), "ct": (1 / 15, 11 / 6300)}

# Im, Pesaran and Shin (2003), Table 3: the t ratio, for 0 to 8 lags and these regression rows.
_IPS_ROWS = (10, 15, 20, 25, 30, 40, 50, 60, 70, 100)
_IPS_MEANS = {
    "c": (
        (-1.504, -1.514, -1.522, -1.520, -1.526, -1.523, -1.527, -1.519, -1.524, -1.532),
        (-1.488, -1.503, -1.516, -1.514, -1.519, -1.520, -1.524, -1.519, -1.522, -1.530),
        (-1.319, -1.387, -1.428, -1.443, -1.460, -1.476, -1.493, -1.490, -1.498, -1.514),
        (-1.306, -1.366, -1.413, -1.433, -1.453, -1.471, -1.489, -1.486, -1.495, -1.512),
        (-1.171, -1.260, -1.329, -1.363, -1.394, -1.428, -1.454, -1.458, -1.470, -1.495),
        (nan, nan, -1.313, -1.351, -1.384, -1.421, -1.451, -1.454, -1.467, -1.494),
        (nan, nan, nan, -1.289, -1.331, -1.380, -1.418, -1.427, -1.444, -1.476),
        (nan, nan, nan, -1.273, -1.319, -1.371, -1.411, -1.423, -1.441, -1.474),
        (nan, nan, nan, -1.212, -1.266, -1.329, -1.377, -1.393, -1.415, -1.456),
    ),
    "ct": (
        (-2.166, -2.167, -2.168, -2.167, -2.172, -2.173, -2.176, -2.174, -2.174, -2.177),
        (-2.173, -2.169, -2.172, -2.172, -2.173, -2.177, -2.180, -2.178, -2.176, -2.179),
        (-1.914, -1.999, -2.047, -2.074, -2.095, -2.120, -2.137, -2.143, -2.146, -2.158),
        (-1.922, -1.977, -2.032, -2.065, -2.091, -2.117, -2.137, -2.142, -2.146, -2.158),
        (-1.750, -1.823, -1.911, -1.968, -2.009, -2.057, -2.091, -2.103, -2.114, -2.135),
        (nan, nan, -1.888, -1.955, -1.998, -2.051, -2.087, -2.101, -2.111, -2.135),
        (nan, nan, nan, -1.868, -1.923, -1.995, -2.042, -2.065, -2.081, -2.113),
        (nan, nan, nan, -1.851, -1.912, -1.986, -2.036, -2.063, -2.079, -2.112),
        (nan, nan, nan, -1.761, -1.835, -1.925, -1.987, -2.024, -2.046, -2.088),
    ),
}
_IPS_VARIANCES = {
    "c": (
        (1.069, 0.923, 0.851, 0.809, 0.789, 0.770, 0.760, 0.749, 0.736, 0.735),
        (1.255, 1.011, 0.915, 0.861, 0.831, 0.803, 0.781, 0.770, 0.753, 0.745),
        (1.421, 1.078, 0.969, 0.905, 0.865, 0.830, 0.798, 0.789, 0.766, 0.754),
        (1.759, 1.181, 1.037, 0.952, 0.907, 0.858, 0.819, 0.802, 0.782, 0.761),
        (2.080, 1.279, 1.097, 1.005, 0.946, 0.886, 0.842, 0.819, 0.801, 0.771),
        (nan, nan, 1.171, 1.055, 0.980, 0.912, 0.863, 0.839, 0.814, 0.781),
        (nan, nan, nan, 1.114, 1.023, 0.942, 0.886, 0.858, 0.834, 0.795),
        (nan, nan, nan, 1.164, 1.062, 0.968, 0.910, 0.875, 0.851, 0.806),
        (nan, nan, nan, 1.217, 1.105, 0.996, 0.929, 0.896, 0.871, 0.818),
    ),
    "ct": (
        (1.132, 0.869, 0.763, 0.713, 0.690, 0.655, 0.633, 0.621, 0.610, 0.597),
        (1.453, 0.975, 0.845, 0.769, 0.734, 0.687, 0.654, 0.641, 0.627, 0.605),
        (1.627, 1.036, 0.882, 0.796, 0.756, 0.702, 0.661, 0.653, 0.634, 0.613),
        (2.482, 1.214, 0.983, 0.861, 0.808, 0.735, 0.688, 0.674, 0.650, 0.625),
        (3.947, 1.332, 1.052, 0.913, 0.845, 0.759, 0.705, 0.685, 0.662, 0.629),
        (nan, nan, 1.165, 0.991, 0.899, 0.792, 0.730, 0.705, 0.673, 0.638),
        (nan, nan, nan, 1.055, 0.945, 0.828, 0.753, 0.725, 0.689, 0.650),
        (nan, nan, nan, 1.145, 1.009, 0.872, 0.786, 0.747, 0.713, 0.661),
        (nan, nan, nan, 1.208, 1.063, 0.902, 0.808, 0.766, 0.728, 0.670),
    ),
}

# Levin, Lin and Chu (2002), Table 2: μ* and σ* for "n", "c" and "ct", by length. The limit
# stands at 500.
_LLC_MOMENTS = {
    25: ((0.004, 1.049), (-0.554, 0.919), (-0.703, 1.003)),
    30: ((0.003, 1.035), (-0.546, 0.889), (-0.674, 0.949)),
    35: ((0.002, 1.027), (-0.541, 0.867), (-0.653, 0.906)),
    40: ((0.002, 1.021), (-0.537, 0.850), (-0.637, 0.871)),
    45: ((0.001, 1.017), (-0.533, 0.837), (-0.624, 0.842)),
    50: ((0.001, 1.014), (-0.531, 0.826), (-0.614, 0.818)),
    60: ((0.001, 1.011), (-0.527, 0.810), (-0.598, 0.780)),
    70: ((0.000, 1.008), (-0.524, 0.798), (-0.587, 0.751)),
    80: ((0.000, 1.007), (-0.521, 0.789), (-0.578, 0.728)),
    90: ((0.000, 1.006), (-0.520, 0.782), (-0.571, 0.710)),
    100: ((0.000, 1.005), (-0.518, 0.776), (-0.566, 0.695)),
    250: ((0.000, 1.001), (-0.509, 0.742), (-0.533, 0.603)),
    500: ((0.000, 1.000), (-0.500, 0.707), (-0.500, 0.500)),
}


def ips_moments(trend: str, rows: Ints, lags: Ints) -> tuple[Floats, Floats]:
    """Each t ratio's mean and variance; NaN where the table is blank. Its edges extend outward."""
    place = np.interp(rows, _IPS_ROWS, np.arange(len(_IPS_ROWS)))
    below, above = np.floor(place).astype(np.int64), np.ceil(place).astype(np.int64)
    tables = np.array([_IPS_MEANS[trend], _IPS_VARIANCES[trend]])
    order = np.minimum(lags, tables.shape[1] - 1)
    low, high = tables[:, order, below], tables[:, order, above]
    means, variances = low + (place - below) * (high - low)
    return means, variances


def llc_moments(trend: str, length: float, as_stata: bool = False) -> tuple[float, float]:
    """The adjustments of the pooled t ratio's mean and standard deviation."""
    rows = np.array([*_LLC_MOMENTS.values()])[:, ("n", "c", "ct").index(trend)].T
    if as_stata:  # it has 0.971 for the paper's 0.871, and takes the limit after 250
        rows[1, 3] += 0.1 * (trend == "ct")
        length = length if length <= 250 else 500
    shift, deviation = (float(np.interp(length, [*_LLC_MOMENTS], row)) for row in rows)
    return shift, deviation


def harris_tzavalis_mean(trend: str, rows: Any) -> Any:
    """That of the pooled ρ of many random walks."""
    return 1 - {"n": 0, "c": 3 / (rows + 1), "ct": 7.5 / (rows + 2)}[trend]


def harris_tzavalis_variance(trend: str, rows: float) -> float:
    """The same, times the number of series."""
    if trend == "n":
        return 2 / (rows * (rows - 1))
    if trend == "c":
        return 3 * (17 * rows**2 - 20 * rows + 17) / (5 * (rows - 1) * (rows + 1) ** 3)
    return 15 * (193 * rows**2 - 728 * rows + 1147) / (112 * (rows + 2) ** 3 * (rows - 2))
