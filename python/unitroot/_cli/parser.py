"""From the command's arguments to a call."""

import argparse
import inspect
import re
import shlex
import shutil
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, get_args

import unitroot as ur
from unitroot._cli import commands
from unitroot._cli.commands import Command
from unitroot._cli.flags import add_flags, csv_row, documented
from unitroot._cli.outputs import FORMATS
from unitroot._engine.options import LAG_SEARCHES, WHOLE_SERIES, respelled
from unitroot._panel import Duplicates, Gaps
from unitroot._procedures.critical import tabulated
from unitroot._results.multiple import METHODS

_EXAMPLES = """examples:
  unitroot adf prices.csv --trend ct --log
  unitroot order pwt.csv --id isocode --time year --value rgdpna --format csv
  unitroot table macro.csv --log --output table.docx
  unitroot side-by-side macro.xlsx --tests adf,kpss --output table.tex
  unitroot report macro.xlsx --output report.html

"unitroot COMMAND --help" lists a command's flags, and "unitroot --version" gives the version."""
_FOR_PYTHON = re.compile(r"\s*Other\s+arguments\s+are\s+as\s+in\s+`\w+`\.|`")
_SHARED_BY_TESTS = ("trend", "lags", "max_lags", "inference", "reps", "seed", "threads", "progress")


@dataclass(frozen=True)
class Call:
    """`options` are the function's own arguments, and `flags` all the others."""

    command: Command
    options: dict[str, Any]
    flags: argparse.Namespace


class _Help(argparse.HelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        fill = super()._fill_text
        return "\n\n".join(fill(paragraph, width, indent) for paragraph in text.split("\n\n"))


class _Parser(argparse.ArgumentParser):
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
            hint = _hint(wrong.partition("=")[0], list(self._option_string_actions))
            self.error(f"unknown argument {wrong!r}{hint}")
        return flags


def _hint(word: str, known: list[str]) -> str:
    close = get_close_matches(word.lower(), known, 1, 0.7)
    return f"; did you mean {close[0]}?" if close else ""


def parse(arguments: list[str]) -> Call:
    """Raises SystemExit after help, and a ValueError for a wrong call."""
    sections = commands.sections()
    prefix = ""
    if arguments[:1] == ["pooled"]:
        prefix, arguments = "pooled ", arguments[1:]
        sections = {"tests of the whole panel": commands.pooled()}
    known = {name: command for section in sections.values() for name, command in section.items()}
    name = arguments[0] if arguments else ""
    if name in ("-h", "--help", "--version"):
        print(f"unitroot {ur.__version__}" if name == "--version" else _overview(prefix, sections))
        raise SystemExit
    if name not in known:
        wrong = f"there is no command {name!r}{_hint(name, list(known))}"
        if not name or name.startswith("-"):
            wrong = f"name a command first, as in: unitroot {prefix}{next(iter(known))} FILE"
        raise ValueError(f"{wrong} (see unitroot {prefix}--help)")
    command, arguments = known[name], arguments[1:]
    parser, own = build(prefix + name, command, _rolled_test(command, arguments))
    flags = parser.parse(arguments)
    options = {name: vars(flags).pop(name) for name in own if name in flags}
    if command.function is ur.side_by_side:
        options = {"tests": _side_by_side(options.pop("tests"), options)}
    elif command.function is ur.unit_root_table:
        options = _for_paper_table(options)
    elif command.function is ur.rolling:
        rolled = commands.rolled()[options["test"]]
        options["test"] = rolled.function
        flags.batch_size = flags.batch_size if rolled.by_series else 0
    elif command.function is commands.report:
        name = "Standard input" if flags.file == "-" else Path(flags.file).name
        options.setdefault("title", name)
    elif command.function is ur.critical_values:
        options["test"] = options["test"].replace("-", "_")
    return Call(command, options, flags)


def _overview(prefix: str, sections: dict[str, dict[str, Command]]) -> str:
    width = max(shutil.get_terminal_size().columns - 2, 60)
    lines = [f"usage: unitroot {prefix}COMMAND FILE [flags]", "", ur.__doc__ or ""]
    for heading, section in sections.items():
        lines += ["", f"{heading}:"]
        for name, command in section.items():
            summary = command.summary.replace("`", "")
            indents = {"initial_indent": f"  {name:21}", "subsequent_indent": " " * 23}
            lines.append(textwrap.fill(summary, width, **indents))  # type: ignore[arg-type]
    return "\n".join(lines if prefix else [*lines, "", _EXAMPLES])


def build(
    name: str, command: Command, rolled: Callable[..., Any] | None = None
) -> tuple[_Parser, list[str]]:
    """A command's parser, and the names of the flags that are its function's arguments."""
    function = command.function
    prose = (inspect.getdoc(function) or "").split("\nArgs:")[0].split("\n>>>")[0]
    parser = _Parser(name, description=_FOR_PYTHON.sub("", prose))
    group = parser.add_argument_group("the procedure")
    if function is ur.side_by_side:
        own = _add_tests(group, _SHARED_BY_TESTS)
    elif function is ur.unit_root_table:
        own = _add_tests(group, _SHARED_BY_TESTS[1:]) + _add_paper_table(group)
    elif function is commands.report:
        from unitroot._report import render

        text = "The page's heading; by default the file's name."
        group.add_argument("--title", default=argparse.SUPPRESS, metavar="TEXT", help=text)
        own = ["title", *add_flags(group, render, ["panel", "title"])]
    elif function in (ur.rolling, ur.critical_values):
        more = ' Its own flags follow: see "--test NAME --help".' * (function is ur.rolling)
        choices = list(commands.rolled())
        if function is ur.critical_values:
            choices = sorted(map(commands.hyphenated, tabulated()))
        group.add_argument(
            "--test",
            required=True,
            type=commands.hyphenated,
            choices=choices,
            metavar="NAME",
            help=f"One of {', '.join(choices)}.{more}",
        )
        own = ["test", *add_flags(group, function, ["test"])]
        own += add_flags(group, rolled, WHOLE_SERIES) if rolled else []
    else:
        own = add_flags(group, function)
    for key, listing in command.listings.items():
        group.add_argument(f"--{commands.hyphenated(key)}", action="store_true", help=listing.flag)
    if command.takes_data:
        _add_input(parser, command)
    _add_output(parser.add_argument_group("the output"), command)
    needed = (action for action in parser._actions if action.required and action.option_strings)
    required = "".join(f" {action.option_strings[0]} {action.metavar}" for action in needed)
    parser.usage = f"%(prog)s{' FILE' * command.takes_data}{required} [flags]"
    return parser, own


def _rolled_test(command: Command, arguments: list[str]) -> Callable[..., Any] | None:
    """The test whose flags `rolling` takes too."""
    if command.function is not ur.rolling:
        return None
    parser = _Parser("rolling", add_help=False)
    parser.add_argument("--test", type=commands.hyphenated)
    found = commands.rolled().get(parser.parse_known_args(arguments)[0].test)
    return None if found is None else found.function


def _add_tests(group: Any, shared: tuple[str, ...]) -> list[str]:
    text = (
        "The tests, as a CSV row. Each may be followed by flags of its own, as in "
        '"adf --lags bic,kpss --lags short". The flags below go to every test that has them. '
        "Default: %(default)s."
    )
    group.add_argument("--tests", type=csv_row, default="adf,phillips-perron,kpss", help=text)
    helps = documented(ur.adf)
    for name in shared:
        # Kept as text for each test's own parser, as their choices differ.
        how: Any = {"action": argparse.BooleanOptionalAction} if name == "progress" else {}
        flag = f"--{commands.hyphenated(name)}"
        group.add_argument(flag, default=argparse.SUPPRESS, help=helps[name], **how)
    return ["tests", *shared]


def _add_paper_table(group: Any) -> list[str]:
    helps, unset = documented(ur.unit_root_table), argparse.SUPPRESS
    text = f"{helps['trends']} Default: c,ct."
    group.add_argument("--trends", type=csv_row, default=unset, metavar="c,ct", help=text)
    text = f"{helps['diffs']} Default: 0,1."
    group.add_argument("--diffs", type=_counts, default=unset, metavar="0,1", help=text)
    return ["trends", "diffs", *add_flags(group, ur.unit_root_table, ["tests", "trends", "diffs"])]


def _for_paper_table(options: dict[str, Any]) -> dict[str, Any]:
    """As in Python, a lag search goes only to the tests that have one."""
    own = {key: options.pop(key) for key in options.keys() & {"trends", "diffs", "alpha"}}
    if respelled(options.get("lags")) in LAG_SEARCHES:
        own["lags"] = options.pop("lags")
    tests = _side_by_side(options.pop("tests"), options)
    return own | {"tests": [partial(test, **bound) for test, bound in tests]}


def _side_by_side(items: list[str], shared: dict[str, Any]) -> list[tuple[Any, dict[str, Any]]]:
    tests, known, unused = [], commands.tests(), set(shared)
    for item in items:
        name, *given = shlex.split(item) or [""]
        name = commands.hyphenated(name)
        if name not in known:
            raise ValueError(f"--tests must be among {', '.join(known)}, not {name!r}")
        parser = _Parser(name, add_help=False)
        own = add_flags(parser, known[name].function, WHOLE_SERIES)
        unused -= set(own)
        # A test's own flag overrides a shared one, whose value it may not even accept.
        overridden = {text.partition("=")[0] for text in given}
        for key in (key for key in shared if key in own):
            flag, value = commands.hyphenated(key), shared[key]
            if isinstance(value, bool):
                given.insert(0, f"--{'no-' * (not value)}{flag}")
            elif f"--{flag}" not in overridden:
                given.insert(0, f"--{flag}={value}")
        try:
            tests.append((known[name].function, vars(parser.parse(given))))
        except ValueError as error:
            raise ValueError(f"for {name} in --tests, {error}") from None
    if unused:
        raise ValueError(f"none of these tests has --{commands.hyphenated(min(unused))}")
    return tests


def _count(text: str) -> int:
    if not text.replace("_", "").isdecimal():
        raise argparse.ArgumentTypeError(f"must be an integer of 0 or more, not {text!r}")
    return int(text)


def _counts(text: str) -> list[int]:
    return [_count(part.strip()) for part in text.split(",")]


def _lag(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"must be an integer of 1 or more, not {text!r}")
    return int(text)


def _lines(text: str) -> list[int] | bool:
    if text.lower() in ("none", "false"):
        return False
    if not all(part.strip().isdecimal() and int(part) for part in text.split(",")):
        raise argparse.ArgumentTypeError(f"must be lines from 1, as in 3 or 3,4, not {text!r}")
    return [int(part) for part in text.split(",")]


def _marks(text: str) -> list[str]:
    return csv_row(text) if text else []


def _add_input(parser: _Parser, command: Command) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="CSV or other text, Excel, Parquet, Arrow, Stata, gretl, .tsf or .npy, zipped or not; "
        "a folder of Parquet files; or - for standard input.",
    )
    add = parser.add_argument_group("the file (each is detected unless given)").add_argument
    either = argparse.BooleanOptionalAction
    add("--id", type=csv_row, metavar="COLUMNS", help="What names a long table's series.")
    add("--time", metavar="COLUMNS", help="The time, or its parts, as in year,month.")
    add("--value", metavar="COLUMN", help="A long table's values, or one series of a wide one.")
    add("--sheet", help="A workbook's sheet or an archive's file, by name or by position from 0.")
    add("--decimal", choices=[".", ","], metavar=".|,", help="The decimal mark.")
    add("--dayfirst", action=either, help="Whether 01/02/2024 is in February.")
    add("--series-in-rows", action=either, help="Whether time runs to the right.")
    add("--header", type=_lines, metavar="LINES", help="The header's lines from 1, as in 3 or 3,4.")
    add("--no-header", dest="header", action="store_const", const=False, help="There is none.")
    add("--table", type=_count, metavar="N", help="Which stacked table or frequency, from 0.")
    add(
        "--missing",
        type=_marks,
        metavar="MARKS",
        help="Further marks of a missing value, as a CSV row. With '', numbers such as -99.99 "
        "are kept.",
    )
    add("--encoding", metavar="NAME", help="That of a text file, such as cp1251.")
    add(
        "--freq",
        metavar="FREQ",
        help="The calendar: Y, Q, M, W, B (weekdays), D, h, min or s, with a multiple as in 15min; "
        "or none, if the rows are consecutive.",
    )
    add(
        "--duplicates",
        choices=get_args(Duplicates),
        default="error",
        metavar="|".join(get_args(Duplicates)),
        help="What to do with a time that occurs twice in a series. Default: error.",
    )
    if command.by_series:
        add(
            "--batch-size",
            type=_count,
            metavar="N",
            help="Go through a Parquet or .npy file N values at a time, or with 0 all at once. "
            "By default, files of over 32 million values are read in batches.",
        )
    add = parser.add_argument_group("the series (applied in this order)").add_argument
    add("--columns", type=csv_row, metavar="NAMES", help="The series to keep, as a CSV row.")
    add(
        "--gaps",
        choices=get_args(Gaps),
        default="flag",
        metavar="|".join(get_args(Gaps)),
        help="What to do with a series that lacks values in the middle: flag it, keep its longest "
        "run, close the gaps, or fill them linearly or with 0. Default: flag.",
    )
    add("--start", metavar="TIME", help="The first date, period or year to keep.")
    add("--end", metavar="TIME", help="The last date, period or year to keep.")
    add("--log", action="store_true", help="Take natural logarithms.")
    add("--diff", type=_count, metavar="N", help="Take differences N times.")
    add(
        "--diff-lag",
        type=_lag,
        metavar="N",
        help="Take each difference over N periods, as 12 for the change over a year of months.",
    )


def _add_output(group: Any, command: Command) -> None:
    text = "The file to write, whole or not at all, in place of standard output."
    group.add_argument("-o", "--output", metavar="FILE", help=text)
    if command.function is not commands.report:
        text = "By default from the extension of --output, or else a table."
        group.add_argument("--format", choices=FORMATS, metavar="|".join(FORMATS), help=text)
    if command.has_series:
        text = "In CSV, JSON and Parquet, give the id columns, or y and x, in place of series."
        group.add_argument("--keys", action="store_true", help=text)
    if command.has_pvalues:
        text = "Add p-values that are adjusted for the number of tests, and give stars by those."
        group.add_argument("--adjust", choices=METHODS, metavar="|".join(METHODS), help=text)
    if command.takes_data:
        text = "Do not say what was detected in the file."
        group.add_argument("-q", "--quiet", action="store_true", help=text)
