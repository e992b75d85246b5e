"""The posterior of the order in words."""

from functools import partial
from typing import Any, NamedTuple

from numpy.typing import NDArray

from unitroot._engine import Codes, Ints
from unitroot._order.advice import Flags, count_orders, phrases, subject, times

SURE = 0.8
"""Below this probability of the likeliest order, the advice names the next."""


class Beliefs(NamedTuple):
    """What the advice rests on.

    `rival` is the next likeliest order, or `order` itself where that is sure. `lag` is that of the
    seasonal difference, and `season` a period that shows in the data; both are else 0.
    """

    status: Codes
    order: Ints
    rival: Ints
    lag: Ints
    season: Ints
    no_period: Flags
    poor_fit: Flags


def advise(beliefs: Beliefs, trend: str) -> NDArray[Any]:
    """A phrase for each series."""
    return phrases(partial(_phrase, trend), beliefs)


def _phrase(
    trend: str, order: int, rival: int, lag: int, season: int, no_period: int, poor_fit: int
) -> str:
    if lag:
        action = f"difference at lag {lag}" + (f", then {times(order)}" if order else " only")
    elif order:
        action = f"difference {times(order)}"
    else:
        action = "detrend only" if trend == "ct" else "do not difference"
    if season and no_period:
        return f"{action}; looks seasonal: try period={season}"
    if poor_fit and no_period:
        return f"{action}; poor fit: for a cycle, pass period="
    if poor_fit:
        return f"{action}; poor fit" + ": seasons remain" * bool(season and not lag)
    return action + f"; maybe order {rival}" * (rival != order)


def summarise(beliefs: Beliefs) -> tuple[str, ...]:
    """The sentences under the table."""
    notes = count_orders(beliefs.order)
    if (seasonal := beliefs.lag > 0).any():
        notes.append(
            f"A seasonal difference comes first for {subject(seasonal)}; the order and its "
            "probabilities are those of what is left."
        )
    if (unsure := beliefs.rival != beliefs.order).any():
        notes.append(
            f"The order is in doubt for {subject(unsure)}: no order has a probability of {SURE}."
        )
    if beliefs.poor_fit.any():
        notes.append(
            f"The model does not fit {subject(beliefs.poor_fit)}: its residuals are far from "
            "uncorrelated, so do not trust the probabilities. Plot the data; if there is a cycle, "
            "pass its length as period=, and if the swings grow with the level, take logs."
        )
    return tuple(notes)
