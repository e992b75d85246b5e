"""A Result's test in plain values, for printing and storing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from unitroot._engine import Plan, Settings

_AROUND = {
    "n": "around zero",
    "c": "around a constant",
    "ct": "around a linear trend",
    "ctt": "around a quadratic trend",
    "both": "around a constant or a linear trend",
}
_BREAK = {"mean": "level", "trend": "slope", "both": "level and slope"}
_GIVEN = "given"
# The one option whose object is kept as its repr.
_PROCESS = "null"


@dataclass(frozen=True)
class Description:
    """`verdicts` are the words for a kept and a rejected null; `options` are the test's own."""

    test: str
    title: str
    null: str
    alternative: str
    verdicts: tuple[str, str]
    tail: str
    options: dict[str, Any]
    inference: str
    reps: int
    seed: int
    auto: bool = False

    @classmethod
    def of(cls, plan: Plan, settings: Settings) -> "Description":
        about, options, hypotheses = plan.about, plan.options, plan.about.hypotheses
        words = {
            "around": _AROUND.get(options.get("trend", about.trend)),
            "what": _BREAK.get(options.get("model", "both")),
        }
        return cls(
            about.name,
            about.title,
            hypotheses.null.format(**words),
            hypotheses.alternative.format(**words),
            hypotheses.verdicts,
            plan.kernel.tail,
            {name: _plain(name, value) for name, value in options.items()},
            settings.inference,
            settings.reps,
            settings.seed,
            bool(settings.auto),
        )

    @property
    def what_breaks(self) -> str:
        return _BREAK[self.options.get("model", "both")]

    @property
    def interval(self) -> str:
        """An estimate's interval in words, with its level."""
        return f"{100 * self.options['level']:g}% interval"

    def objects(self) -> list[str]:
        """The options that were objects, such as a process, of which only a word is kept."""
        given = {name: value for name, value in self.options.items() if value is not None}
        return [name for name, value in given.items() if name == _PROCESS or value == _GIVEN]

    def options_text(self) -> str:
        """The options that bear on the figures, as they would be typed."""
        given = {k: v for k, v in self.options.items() if v is not None and k != "path"}
        words = {k for k, v in given.items() if isinstance(v, str)} - set(self.objects())
        return ", ".join(f'{k}="{v}"' if k in words else f"{k}={v}" for k, v in given.items())

    def inference_text(self) -> str:
        """How the p-values were got."""
        if self.inference == "asymptotic":
            return "asymptotic"
        how = "simulated" if self.inference == "simulated" else "wild bootstrap"
        most, stop = ("up to ", " stopping at 20 as extreme,") if self.auto else ("", "")
        return f"{how} ({most}{self.reps:,} replications,{stop} seed {self.seed})"

    def facts(self) -> list[tuple[str, str]]:
        """What a test's printout starts with."""
        options = self.options_text()
        return [("Null", self.null), ("Alternative", self.alternative), ("Options", options)]

    def sentences(self) -> list[str]:
        """All that a reader of a paper's table needs to know about the test."""
        options = "Options: " + self.options_text().replace('"', "").replace("=", " = ") + "."
        if not self.inference:
            return [options]
        hypotheses = f"Null: {self.null} Alternative: {self.alternative}"
        return [hypotheses, *[options] * bool(self.options), f"P-values: {self.inference_text()}."]

    def note(self) -> str:
        return " ".join(self.sentences())


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, (str, int, float)):
        return value
    return repr(value) if name == _PROCESS else _GIVEN
