"""Flags from a function's signature, annotations and docstring."""

import argparse
import ast
import csv
import inspect
import re
from collections.abc import Callable, Collection
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import unitroot as ur
from unitroot._cli.commands import hyphenated
from unitroot._engine.options import respelled

# A file's layout is for `read` to find.
_NO_FLAG = ("data", "axis")
_NUMBERS = {int: "an integer", float: "a number"}


def csv_row(text: str) -> list[str]:
    """Names, in quotes where they hold a comma."""
    try:
        rows = list(csv.reader([text], skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise argparse.ArgumentTypeError(f"{text!r} is not a CSV row: {error}") from None
    if not rows[0]:
        raise argparse.ArgumentTypeError("it needs at least one name")
    return rows[0]


def _pair(text: str) -> list[str]:
    names = csv_row(text)
    if len(names) != 2:
        raise argparse.ArgumentTypeError(f"a pair is two names, as in Y,X, not {text!r}")
    return names


def _process(text: str) -> Any:
    """A process as Python would spell it, of which only the literals are evaluated."""
    kinds = {"ARIMA": ur.simulate.ARIMA, "LocalLevel": ur.simulate.LocalLevel}
    try:
        call: Any = ast.parse(text.strip(), mode="eval").body
        kind = kinds[call.func.id]
        given = [ast.literal_eval(argument) for argument in call.args]
        named = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    except (SyntaxError, ValueError, TypeError, AttributeError, KeyError, RecursionError):
        example = "'ARIMA(ar=[0.8], d=1)' or 'LocalLevel(ratio=0.1)'"
        raise argparse.ArgumentTypeError(f"expected {example}, not {text!r}") from None
    try:
        return kind(*given, **named)
    except (ValueError, TypeError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None


# The arguments whose values are objects in Python, or whose help speaks of Python.
_OWN_FLAGS: dict[str, dict[str, Any]] = {
    "exog": {"metavar": "FILE", "type": str},
    "null": {"metavar": "'ARIMA(ar=[0.8])'|'LocalLevel(ratio=0.1)'", "type": _process},
    "pairs": {
        "metavar": "Y,X",
        "type": _pair,
        "action": "append",
        "help": "A pair to test; give the flag once for each. By default every ordered pair.",
    },
    "groups": {
        "metavar": "Y,X,...|N",
        "type": csv_row,
        "action": "append",
        "help": "The series of a system, with the flag once for each; or a number, for every "
        "combination of so many. By default all the series are one system.",
    },
    "path": {"action": "store_true", "help": "Write the statistic at every date instead."},
}


def documented(function: Callable[..., Any]) -> dict[str, str]:
    """What a docstring's "Args:" say of each argument."""
    section = re.search(r"^Args:\n((?: .*\n?)+)", inspect.getdoc(function) or "", re.M)
    entries = re.findall(r"^    (\w+): (.*(?:\n     .*)*)", section[1] if section else "", re.M)
    return {name: " ".join(text.replace("`", "").split()) for name, text in entries}


def add_flags(group: Any, function: Callable[..., Any], without: Collection[str] = ()) -> list[str]:
    """Add a flag for each argument, and give their names. One that is not used leaves no value."""
    helps, hints = documented(ur.adf) | documented(function), get_type_hints(function)
    names = []
    for name, parameter in inspect.signature(function).parameters.items():
        if name in _NO_FLAG or name in without or parameter.kind is parameter.VAR_KEYWORD:
            continue
        default = parameter.default
        required = default is parameter.empty
        flag = {"help": helps.get(name, "")} | (_OWN_FLAGS.get(name) or _typed(hints[name]))
        if not required and default is not None and name not in _OWN_FLAGS:
            shown = ("no", "yes")[default] if isinstance(default, bool) else default
            flag["help"] += f" Default: {shown}."
        flag["help"] = flag["help"].replace("%", "%%")
        group.add_argument(
            f"--{hyphenated(name)}", default=argparse.SUPPRESS, required=required, **flag
        )
        names.append(name)
    return names


def _typed(annotation: Any) -> dict[str, Any]:
    """How to read a union of bool, int, float, str and Literals."""
    members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    kinds = [member for member in members if member is not NoneType]
    if kinds == [bool]:
        return {"action": argparse.BooleanOptionalAction}
    words = {str(w): w for kind in kinds if get_origin(kind) is Literal for w in get_args(kind)}
    numbers = [kind for kind in _NUMBERS if kind in kinds]
    if not words and not numbers:
        return {"metavar": "TEXT"}

    def convert(text: str) -> Any:
        for spelling in (text, respelled(text)):
            if spelling in words:
                return words[spelling]
        for kind in numbers:
            try:
                return kind(text)
            except ValueError:
                continue
        expected = [_NUMBERS[kind] for kind in numbers[-1:]]
        expected += [f"one of {', '.join(words)}"] * bool(words)
        raise argparse.ArgumentTypeError(f"must be {' or '.join(expected)}, not {text!r}")

    return {"type": convert, "metavar": "|".join(["N"] * bool(numbers) + list(words))}
