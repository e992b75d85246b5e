"""Arguments that choose some of a Panel's series, or give a number for each."""

from collections.abc import Container, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._base.naming import check_distinct, suggest
from unitroot._frames import columns
from unitroot._frames.pandas import counts_rows
from unitroot._panel.names import Crossed, Names, variable_place
from unitroot._time import Ints


def integers(panel: Any, name: str, value: Any, least: int, most: int) -> int | Ints:
    """One integer in a range, or one for each series, in their order or under their names."""
    if np.ndim(value) == 0 and not isinstance(value, Mapping):
        return checks.whole(name, value, least, most)
    values = in_order(panel._store.names, name, value)
    whole = values.dtype.kind in "iu" or not values.size
    if values.shape != (len(panel),) or not whole or ((values < least) | (values > most)).any():
        raise ValueError(
            f"{name} must be an integer from {least} to {most:,}, or one for each of the "
            f"{len(panel):,} series, not {value!r:.60}"
        )
    return values.astype(np.int64)


def reals(panel: Any, name: str, value: Any, most: float) -> float | NDArray[np.float64]:
    """As `integers`, for numbers of either sign."""
    rule = f"{name} must be a number from {-most} to {most}, or one for each series"
    if np.ndim(value) == 0 and not isinstance(value, Mapping):
        if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= most:
            raise ValueError(f"{rule}, not {value!r:.60}")
        return float(value)
    values = in_order(panel._store.names, name, value)
    if values.shape != (len(panel),) or values.dtype.kind not in "iuf":
        raise ValueError(f"{rule}, of which there are {len(panel):,}, not {value!r:.60}")
    for place in np.flatnonzero(~(np.abs(values) <= most))[:1]:
        raise ValueError(f"{rule}, but it is {values[place]} for {panel._store.names[place]!r}")
    return values.astype(np.float64)


def as_list(given: Any, known: Container[Any]) -> list[Any]:
    """One name or several, where a tuple is one if it is `known`."""
    one = isinstance(given, (str, bytes)) or not isinstance(given, Iterable)
    if one or (isinstance(given, tuple) and given in known):
        return [given]
    return list(given.to_pylist() if hasattr(given, "to_pylist") else given)


def chosen(names: Names, given: Any) -> tuple[Ints, Names]:
    """The positions and names of some series, variables or units, or of a mask's true entries."""
    wanted = as_list(given, names)
    booleans = bool(wanted) and set(map(type, wanted)) <= {bool, np.bool_}
    if booleans and not (len(names) and type(names[0]) is bool):
        if len(wanted) != len(names):
            raise ValueError(
                f"the mask has {len(wanted):,} entries, but there are {len(names):,} series"
            )
        labelled = hasattr(given, "keys") and not isinstance(given, Mapping)
        found = np.flatnonzero(in_order(names, "the mask", given) if labelled else wanted)
    elif isinstance(names, Crossed) and wanted and not _is_pair(wanted[0], names):
        return _by_variables_or_units(names, given if _is_unit(given, names) else wanted)
    else:
        found = np.fromiter(map(names.position, wanted), np.int64, len(wanted))
        check_distinct(wanted)
    own = names.take(found)
    return found, own.with_variables() if isinstance(own, Crossed) else own


def _is_pair(name: Any, names: Crossed) -> bool:
    return isinstance(name, tuple) and len(name) == 2 and name[1] in names.variables


def _is_unit(name: Any, names: Crossed) -> bool:
    return isinstance(name, tuple) and name in names.units


def _by_variables_or_units(names: Crossed, given: Any) -> tuple[Ints, Names]:
    wanted, (units, places) = given if isinstance(given, list) else [given], names.grid()
    variables = wanted if wanted[0] in names.variables else []
    if variables:
        places = places[:, [variable_place(names.variables, name) for name in wanted]]
    else:
        for name in (name for name in wanted if name not in units):
            if name in names.variables:
                raise ValueError("names has units and variables: select one kind, then the other")
            hint = suggest(name, [*names.variables, *units.tolist()])
            raise KeyError(f"no variable or unit is named {name!r}; {hint}")
        places = places[list(map(units.position, wanted))]
    check_distinct(wanted)
    found = places[places >= 0]
    return found, names.take(found).with_variables(variables)


def in_order(names: Names, argument: str, value: Any) -> NDArray[Any]:
    """A dict or a pandas Series goes by its labels, unless they only count its rows."""
    if not hasattr(value, "keys"):
        return np.asarray(value)
    own = names.tolist()
    if not (lacking := [name for name in own if name not in value]):
        return np.asarray([value[name] for name in own])
    if names.variables and set(value.keys()) == set(names.variables):
        return np.asarray([value[variable] for _, variable in own])
    if counts_rows(columns.index(value)):
        return np.asarray(value)
    labels = list(value.keys())
    odd = [label for label in labels if label not in names and label not in names.variables]
    unknown = f", and its label {odd[0]!r} names none" if odd else ""
    raise ValueError(
        f"{argument} has no entry for the series {lacking[0]!r}{unknown}: label it with the "
        "series' names, or pass a plain list in their order"
    )
