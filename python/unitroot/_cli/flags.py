"""Flags from a function's signature, annotations and docstring."""

import argparse
import ast
import csv
import inspect
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Any, Literal, NoReturn, Union, get_args, get_origin, get_type_hints

import unitroot as ur
from unitroot._engine.options import respelled

# A file's layout is for `read` to find.
_NO_FLAG = ("data", "axis")
_NUMBERS = {int: "an integer", float: "a number"}


class _Help(argparse.HelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        fill = super()._fill_text
        return "\n\n".join(fill(paragraph, width, indent) for paragraph in text.split("\n\n"))


class Parser(argparse.ArgumentParser):
    def __init__(self, name: str, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(f"unitroot {name}", allow_abbrev=False, formatter_class=_Help, **settings)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")

    def parse(self, arguments: list[str]) -> argparse.Namespace:
        # argparse would take the value of --missing -99,-999 for a flag.
        while "--missing" in arguments[:-1]:
            at = arguments.index("--missing")
            arguments = [*arguments[:at], "=".join(arguments[at : at + 2]), *arguments[at + 2 :]]
        flags, unknown = self.parse_known_args(arguments)
        if unknown:
            wrong = next((text for text in unknown if text.startswith("--")), unknown[0])
            close = hint(wrong.partition("=")[0], list(self._option_string_actions))
            self.error(f"unknown argument {wrong!r}{close}")
        return flags


def hint(word: str, known: list[str]) -> str:
    close = get_close_matches(word.lower(), known, 1, 0.7)
    return f"; did you mean {close[0]}?" if close else ""


def hyphenated(name: str) -> str:
    return name.replace("_", "-")


def count(text: str, least: int = 0) -> int:
    if not re.fullmatch(r"\d+(_\d+)*", text) or int(text) < least:
        raise argparse.ArgumentTypeError(f"must be an integer of {least} or more, not {text!r}")
    return int(text)


def share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be a number from 0 to 1, such as 0.05, not {text!r}")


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
    "exog": {"metavar": "FILE|NAMES", "type": str},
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
    "y": {"metavar": "NAME"},
    "x": {"metavar": "NAMES", "type": csv_row},
    "at": {"metavar": "TIMES", "type": csv_row},
    "trends": {"metavar": "c,ct", "type": csv_row},
    "diffs": {"metavar": "0,1", "type": lambda text: [count(n.strip()) for n in text.split(",")]},
    "path": {"action": "store_true", "help": "Write the statistic at every date instead."},
}


def documented(function: Callable[..., Any]) -> dict[str, str]:
    """What a docstring's "Args:" say of each argument."""
    section = re.search(r"^Args:\n((?: .*\n?)+)", inspect.getdoc(function) or "", re.M)
    entries = re.findall(r"^    (\w+): (.*(?:\n     .*)*)", section[1] if section else "", re.M)
    return {name: " ".join(text.replace("`", "").split()) for name, text in entries}


def add_flags(group: Any, function: Callable[..., Any], without: Collection[str] = ()) -> None:
    """Add a flag for each argument. One that is not used leaves no value."""
    helps = documented(ur.engle_granger) | documented(ur.adf)
    # A pooled test's docstring names the one whose arguments it shares.
    if model := re.search(r"are\s+as\s+in\s+`(ips|pedroni)`", function.__doc__ or ""):
        helps |= documented(getattr(ur.pooled, model[1]))
    helps |= documented(function)
    hints = get_type_hints(function)
    for name, parameter in inspect.signature(function).parameters.items():
        if name in _NO_FLAG or name in without or parameter.kind is parameter.VAR_KEYWORD:
            continue
        default = parameter.default
        required = default is parameter.empty
        flag = {"help": helps.get(name, "")} | (_OWN_FLAGS.get(name) or _typed(hints[name]))
        if isinstance(default, tuple):
            flag["help"] += f" Default: {','.join(map(str, default))}."
        elif not required and default is not None and name not in _OWN_FLAGS:
            shown = ("no", "yes")[default] if isinstance(default, bool) else default
            flag["help"] += f" Default: {shown}."
        flag["help"] = flag["help"].replace("%", "%%")
        group.add_argument(
            f"--{hyphenated(name)}", default=argparse.SUPPRESS, required=required, **flag
        )


def _typed(annotation: Any) -> dict[str, Any]:
    """How to read a union of bool, int, float, str and Literals."""
    members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    kinds = [member for member in members if member is not NoneType]
    if kinds == [bool]:
        return {"action": argparse.BooleanOptionalAction}
    words = {str(w): w for kind in kinds if get_origin(kind) is Literal for w in get_args(kind)}
    numbers = [kind for kind in _NUMBERS if kind in kinds]
    has_list = Sequence[int] in kinds
    if not words and not numbers:
        return {"metavar": "TEXT"}

    def convert(text: str) -> Any:
        for spelling in (text, respelled(text)):
            if spelling in words:
                return words[spelling]
        if has_list and "," in text:
            return [count(own.strip()) for own in text.split(",")]
        for kind in numbers:
            try:
                return kind(text)
            except ValueError:
                continue
        expected = [_NUMBERS[kind] for kind in numbers[-1:]]
        expected += [f"one of {', '.join(words)}"] * bool(words)
        raise argparse.ArgumentTypeError(f"must be {' or '.join(expected)}, not {text!r}")

    forms = [*["N"] * bool(numbers), *["N,N,..."] * has_list, *words]
    return {"type": convert, "metavar": "|".join(forms)}
