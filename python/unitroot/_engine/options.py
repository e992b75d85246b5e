"""The types of the options that tests share. The command's flags are made from them."""

from collections.abc import Collection
from typing import Any, Literal, TypedDict

Inference = Literal["asymptotic", "simulated", "bootstrap"]
Trend = Literal["n", "c", "ct", "ctt"]
LevelOrTrend = Literal["c", "ct"]
Case = Literal["n", "rc", "c", "rt", "ct"]
"""The deterministic terms of an error-correction model."""
Criterion = Literal["aic", "bic", "hqic"]
Model = Literal["mean", "trend", "both"]
Lags = (
    int
    | Literal["aic", "bic", "hqic", "maic", "t-stat", "f-test", "breusch-godfrey", "short", "long"]
)
AlteredLags = int | Literal["aic", "bic", "hqic", "t-stat", "f-test", "short", "long"]
"""Those of a test that alters the ADF regression."""
Reps = int | Literal["auto"] | None
Bandwidth = int | Literal["auto", "short", "long"]
Window = Literal["bartlett", "parzen", "quadratic-spectral"]

LAG_SEARCHES = ("aic", "bic", "hqic", "maic", "t-stat", "f-test", "breusch-godfrey")
WHOLE_SERIES = ("path", "exog", "break_date", "weights")
"""The options that make no sense for a window, or in a table of several tests."""


def respelled(lags: Any) -> Any:
    """A lag rule as other programs write it: in capitals, or with Schwarz's initial for BIC."""
    if not isinstance(lags, str):
        return lags
    return {"sic": "bic"}.get(lags.lower(), lags.lower())


def without_search(options: dict[str, Any], own: Collection[str]) -> dict[str, Any]:
    """Options that several tests share, less a lag search if this one, with its `own`, has none."""
    lags = respelled(options.get("lags"))
    spared = isinstance(lags, str) and lags in LAG_SEARCHES and "max_lags" not in own
    return {name: value for name, value in options.items() if not (spared and name == "lags")}


class Common(TypedDict, total=False):
    """The keywords that every test takes."""

    axis: int
    inference: Inference
    reps: Reps
    seed: int
    threads: int | None
    progress: bool | None


class Running(TypedDict, total=False):
    """Those of them that an estimator takes."""

    axis: int
    threads: int | None
    progress: bool | None
