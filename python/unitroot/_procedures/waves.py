"""What the two Fourier tests share."""

from unitroot._results import Count, Figure, Result

AROUND_WAVES = "The series is stationary {around} plus a smooth wave."


class FourierResult(Result):
    frequency = Count("The cycles that the wave makes over the series.", shown="all")
    f_waves = Figure(
        "The F ratio of the sine and the cosine, which does not follow the F law.",
        heading="F of the waves",
    )
