"""The limiting means and variances of Pedroni's and Westerlund's statistics.

A table has a row for each number of regressors from 1, with each statistic's mean and variance.
"""

from collections.abc import Callable, Mapping

import numpy as np

from unitroot import _core
from unitroot._driver import Members
from unitroot._engine import Columns, Floats, Job
from unitroot._engine.processes import RANDOM_WALK
from unitroot._inference import nulls
from unitroot._pooled import units
from unitroot._pooled.pools import Scores

Combine = Callable[[Floats, int, int], Floats]
"""A test's statistics, from the means of the units' scores, their number and the longest length."""

# Pedroni (1999), Table 2, and for one regressor Pedroni (2004), as pyopenstat has them: panel v,
# panel rho, panel t, group rho and group t.
PEDRONI = {
    "n": (
        (4.00, 27.81, -2.77, 24.91, -1.01, 1.50, -6.84, 26.78, -1.39, 0.78),
        (6.982, 81.145, -6.388, 64.288, -1.662, 1.559, -9.889, 41.943, -1.992, 0.649),
        (10.402, 140.804, -10.191, 89.962, -2.156, 1.286, -13.865, 57.801, -2.440, 0.600),
        (14.254, 182.450, -14.136, 103.176, -2.571, 1.028, -17.834, 72.097, -2.819, 0.567),
        (18.198, 217.784, -18.042, 120.787, -2.926, 0.928, -21.805, 88.611, -3.151, 0.559),
        (22.169, 256.530, -21.985, 132.499, -3.244, 0.820, -25.750, 103.371, -3.450, 0.544),
        (26.120, 277.429, -25.889, 143.561, -3.533, 0.750, -29.627, 117.059, -3.723, 0.530),
    ),
    "c": (
        (8.62, 60.75, -6.02, 31.27, -1.73, 0.93, -9.05, 35.98, -2.03, 0.66),
        (11.754, 104.546, -9.495, 57.610, -2.177, 0.964, -12.938, 51.49, -2.453, 0.618),
        (15.197, 151.094, -13.256, 81.772, -2.576, 0.923, -16.888, 67.123, -2.827, 0.585),
        (18.910, 190.661, -17.163, 99.331, -2.930, 0.843, -20.841, 81.835, -3.157, 0.560),
        (22.715, 231.864, -21.013, 119.546, -3.241, 0.800, -24.775, 98.278, -3.452, 0.553),
        (26.603, 270.451, -24.944, 134.341, -3.531, 0.750, -28.720, 113.131, -3.726, 0.542),
        (30.457, 293.431, -28.795, 144.615, -3.795, 0.685, -32.538, 126.059, -3.976, 0.525),
    ),
    "ct": (
        (17.86, 101.68, -10.54, 39.52, -2.29, 0.66, -13.65, 50.91, -2.53, 0.56),
        (21.162, 160.249, -14.011, 64.219, -2.648, 0.690, -17.359, 66.387, -2.872, 0.555),
        (24.556, 198.167, -17.600, 83.815, -2.967, 0.686, -21.116, 81.832, -3.179, 0.548),
        (28.046, 239.425, -21.287, 103.905, -3.262, 0.688, -24.930, 97.362, -3.464, 0.543),
        (31.738, 276.997, -25.130, 124.613, -3.545, 0.686, -28.849, 113.145, -3.737, 0.538),
        (35.537, 310.982, -28.981, 138.227, -3.806, 0.654, -32.716, 127.989, -3.986, 0.530),
        (39.231, 348.217, -32.756, 154.378, -4.047, 0.638, -36.494, 140.756, -4.217, 0.518),
    ),
}

# Those of Persyn and Westerlund's (2008) xtwest, as the package Westerlund has them: Gt, Ga, Pt
# and Pa.
WESTERLUND = {
    "n": (
        (-0.9763, 1.0823, -3.8022, 20.6868, -0.5105, 1.3624, -1.0263, 8.3827),
        (-1.3816, 1.0981, -5.8239, 29.9016, -0.9370, 1.7657, -2.4988, 24.0223),
        (-1.7093, 1.0489, -7.8108, 39.0109, -1.3169, 1.7177, -4.2699, 39.8827),
        (-1.9789, 1.0576, -9.8791, 50.5741, -1.6167, 1.6051, -6.1141, 53.4518),
        (-2.1985, 1.0351, -11.7239, 58.9595, -1.8815, 1.4935, -8.0317, 63.2406),
        (-2.4262, 1.0409, -13.8581, 69.5967, -2.1256, 1.4244, -10.0074, 76.6757),
    ),
    "c": (
        (-1.7776, 0.8071, -7.1423, 29.6336, -1.4476, 0.9885, -4.2303, 19.7090),
        (-2.0349, 0.8481, -9.1249, 39.3428, -1.7131, 1.0663, -5.8650, 31.2637),
        (-2.2332, 0.8886, -10.9667, 49.4880, -1.9206, 1.1168, -7.4599, 42.9975),
        (-2.4453, 0.9119, -12.9561, 58.7035, -2.1484, 1.1735, -9.3057, 57.4844),
        (-2.6462, 0.9083, -14.9752, 67.9499, -2.3730, 1.1684, -11.3152, 69.4374),
        (-2.8358, 0.9236, -17.0673, 79.1093, -2.5765, 1.1589, -13.3180, 81.0384),
    ),
    "ct": (
        (-2.3664, 0.6603, -12.0116, 46.2420, -2.1124, 0.7649, -8.9326, 37.5948),
        (-2.5284, 0.7070, -13.6324, 53.7428, -2.2876, 0.8137, -10.4874, 45.6890),
        (-2.7040, 0.7586, -15.5262, 64.5591, -2.4633, 0.8857, -12.1672, 57.9985),
        (-2.8639, 0.8228, -17.3648, 74.7403, -2.6275, 0.9985, -13.8889, 74.1258),
        (-3.0146, 0.8477, -19.2533, 84.7990, -2.7858, 0.9918, -15.6815, 81.3934),
        (-3.1710, 0.8599, -21.2479, 94.0024, -2.9537, 0.9898, -17.6515, 91.2392),
    ),
}

_LENGTH, _DRAWS, _NUDGE = 1000, 20_000, 1e-6


def published(
    table: Mapping[str, tuple[tuple[float, ...], ...]], members: Members
) -> Floats | None:
    """A row of means and one of variances, if the table goes so far."""
    rows, regressors = table[members.plan.options["trend"]], members.entries.size - 1
    return np.reshape(rows[regressors - 1], (-1, 2)).T if regressors <= len(rows) else None


def simulated(
    kernel: str, trend: str, series: int, scores: Scores, combine: Combine, job: Job
) -> Floats:
    """The same from long random walks, by the delta method."""
    plain = units.sized(kernel, {"trend": trend, "lags": 0, "leads": 0, "bandwidth": 0}, series)

    def draw(_: int, count: int) -> Columns:
        feed = _core.Feed.draws(
            RANDOM_WALK._compile(), _LENGTH, count, 0, null=True, members=series
        )
        drawn = np.array(scores.of(job.run(plain, feed, scores.outputs)))
        centre = drawn.mean(axis=1, keepdims=True)
        means = combine(centre, 1, _LENGTH)
        effects = (combine(centre + _NUDGE * (drawn - centre), 1, _LENGTH) - means) / _NUDGE
        return {"moments": np.array([means[:, 0], effects.var(axis=1)])}

    job.stage("Simulating the null", _DRAWS)
    drawn = nulls.simulate(("moments", plain.key), draw, job, reps=_DRAWS, cost=1)
    return np.asarray(drawn["moments"])
