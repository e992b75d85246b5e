"""Series with every seasonal unit root."""

from generators import noise


def seasonal_walks(*shape, period, seed=0):
    """y[t] = y[t - period] + noise, from a pattern that has had ten cycles to form."""
    values = noise(shape[0] + 10 * period, *shape[1:], seed=seed)
    for time in range(period, len(values)):
        values[time] += values[time - period]
    return values[10 * period :]
