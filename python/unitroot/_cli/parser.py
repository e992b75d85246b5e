"""From the command's arguments to a call."""

import argparse
import inspect
import re
import shutil
import textwrap
from functools import partial
from typing import Any, NamedTuple, get_args

import unitroot as ur
from unitroot._cli import commands
from unitroot._cli.commands import Command, Options
from unitroot._cli.flags import Parser, count, csv_row, hint, hyphenated, share
from unitroot._cli.outputs import FORMATS
from unitroot._panel import Duplicates, Extend, Gaps
from unitroot._reading.format_table import READABLE
from unitroot._results.multiple import METHODS

_EXAMPLES = """examples:
  unitroot adf prices.csv --trend ct --log
  unitroot order pwt.csv --id isocode --time year --value rgdpna --format csv
  unitroot table macro.csv --log --output table.docx
  unitroot side-by-side macro.xlsx --tests adf,kpss --output table.tex
  unitroot report macro.xlsx --output report.html

"unitroot COMMAND --help" lists a command's flags, and "unitroot --version" gives the version."""
_FOR_PYTHON = re.compile(r"\s*Other\s+arguments\s+are\s+as\s+in\s+`\w+`\.|`")


class Call(NamedTuple):
    """`options` are the function's own arguments, and `flags` all the others."""

    command: Command
    options: Options
    flags: argparse.Namespace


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
        wrong = f"there is no command {name!r}{hint(name, list(known))}"
        if not name or name.startswith("-"):
            wrong = f"name a command first, as in: unitroot {prefix}{next(iter(known))} FILE"
        raise ValueError(f"{wrong} (see unitroot {prefix}--help)")
    command, arguments = known[name], arguments[1:]
    parser, own = build(prefix + name, command, arguments)
    flags = parser.parse(arguments)
    options = {name: vars(flags).pop(name) for name in own if name in flags}
    return Call(command, command.settled(options, flags), flags)


def _overview(prefix: str, sections: dict[str, dict[str, Command]]) -> str:
    width = max(shutil.get_terminal_size().columns - 2, 60)
    wrap = partial(textwrap.fill, width=width, subsequent_indent=" " * 23)
    lines = [f"usage: unitroot {prefix}COMMAND FILE [flags]", "", ur.__doc__ or ""]
    for heading, section in sections.items():
        lines += ["", f"{heading}:"]
        for name, command in section.items():
            summary = " ".join(_prose(command).split("\n\n")[0].split())
            lines.append(wrap(summary, initial_indent=f"  {name:21}"))
    return "\n".join(lines if prefix else [*lines, "", _EXAMPLES])


def _prose(command: Command) -> str:
    text = inspect.getdoc(command.function) or ""
    return _FOR_PYTHON.sub("", text.split("\nArgs:")[0].split("\n>>>")[0])


def build(name: str, command: Command, arguments: list[str]) -> tuple[Parser, list[str]]:
    """A command's parser, and the names of the flags that are its options."""
    parser = Parser(name, description=_prose(command))
    command.add_flags(group := parser.add_argument_group("the procedure"), arguments)
    own = [action.dest for action in group._group_actions]
    for key, listing in command.listings.items():
        group.add_argument(f"--{hyphenated(key)}", action="store_true", help=listing.flag)
    # What holds for a command that lacks one of these flags.
    parser.set_defaults(file="-", format=command.format, keys=False, adjust=None)
    if command.takes_data:
        _add_input(parser, command)
    _add_output(parser.add_argument_group("the output"), command)
    needed = (action for action in group._group_actions if action.required)
    required = "".join(f" {action.option_strings[0]} {action.metavar}" for action in needed)
    parser.usage = f"%(prog)s{' FILE' * command.takes_data}{required} [flags]"
    return parser, own


def _one_of(words: Any) -> dict[str, Any]:
    return {"choices": words, "metavar": "|".join(words)}


def _lines(text: str) -> list[int] | bool:
    if text.lower() in ("none", "false"):
        return False
    if not all(part.strip().isdecimal() and int(part) for part in text.split(",")):
        raise argparse.ArgumentTypeError(f"must be lines from 1, as in 3 or 3,4, not {text!r}")
    return [int(part) for part in text.split(",")]


def _add_input(parser: Parser, command: Command) -> None:
    text = f"CSV or other {READABLE}; a folder of Parquet files; or - for standard input."
    parser.add_argument("file", metavar="FILE", help=text)
    add = parser.add_argument_group("the file (each is detected unless given)").add_argument
    either = argparse.BooleanOptionalAction
    add("--id", type=csv_row, metavar="COLUMNS", help="What names a long table's series.")
    add("--time", metavar="COLUMNS", help="The time, or its parts, as in year,month.")
    text = "A long table's values, or several variables, as in gdp,co2; or a wide one's series."
    add("--value", metavar="COLUMNS", help=text)
    add("--sheet", help="A workbook's sheet or an archive's file, by name or by position from 0.")
    add("--decimal", **_one_of([".", ","]), help="The decimal mark.")
    add("--dayfirst", action=either, help="Whether 01/02/2024 is in February.")
    add("--series-in-rows", action=either, help="Whether time runs to the right.")
    text = "Whether the latest values come first, where no dates show it."
    add("--newest-first", action=either, help=text)
    add("--header", type=_lines, metavar="LINES", help="The header's lines from 1, as in 3 or 3,4.")
    add("--no-header", dest="header", action="store_const", const=False, help="There is none.")
    add("--table", type=count, metavar="N", help="Which stacked table or frequency, from 0.")
    text = (
        "Further marks of a missing value, as a CSV row. With '', numbers such as -99.99 are kept."
    )
    add("--missing", type=lambda row: csv_row(row) if row else [], metavar="MARKS", help=text)
    add("--encoding", metavar="NAME", help="That of a text file, such as cp1251.")
    add(
        "--freq",
        help="The calendar: Y, Q, M, W, B (weekdays), D, h, min or s, with a multiple as in 15min; "
        "or none, if the rows are consecutive.",
    )
    text = "What to do with a time that occurs twice in a series. Default: error."
    add("--duplicates", **_one_of(get_args(Duplicates)), default="error", help=text)
    text = "With --duplicates last, the column that says which is last, such as a time of loading."
    add("--revision", metavar="COLUMN", help=text)
    if command.in_batches:
        text = (
            "Go through a Parquet or .npy file N values at a time, or with 0 all at once. "
            "By default, files of over 32 million values are read in batches."
        )
        add("--batch-size", type=count, metavar="N", help=text)
    else:
        parser.set_defaults(batch_size=0)
    add = parser.add_argument_group("the series (applied in this order)").add_argument
    text = "The series to keep, as a CSV row; with several variables, the units."
    add("--columns", type=csv_row, metavar="NAMES", help=text)
    text = (
        "What to do with a series that lacks values in the middle: flag it, keep its longest "
        "run, close the gaps, or fill them linearly or with 0. Default: flag."
    )
    add("--gaps", **_one_of(get_args(Gaps)), default="flag", help=text)
    text = "With --gaps zero, fill each series out to the panel's last time, or to its first too."
    add("--extend", **_one_of(get_args(Extend)), help=text)
    add("--start", metavar="TIME", help="The first date, period or year to keep.")
    add("--end", metavar="TIME", help="The last date, period or year to keep.")
    add("--log", action="store_true", help="Take natural logarithms.")
    add("--diff", type=count, metavar="N", help="Take differences N times.")
    text = "Take each difference over N periods, as 12 for the change over a year of months."
    add("--diff-lag", type=partial(count, least=1), metavar="N", help=text)


def _add_output(group: Any, command: Command) -> None:
    text = "The file to write, whole or not at all, in place of standard output."
    group.add_argument("-o", "--output", metavar="FILE", help=text)
    if command.format is None:
        text = "By default from the extension of --output, or else a table."
        group.add_argument("--format", **_one_of(FORMATS), help=text)
    if command.has_series:
        text = "In CSV, JSON and Parquet, give the id columns, or y and x, in place of series."
        group.add_argument("--keys", action="store_true", help=text)
    if command.has_pvalues:
        text = "Add p-values that are adjusted for the number of tests, and give stars by those."
        group.add_argument("--adjust", **_one_of(METHODS), help=text)
    if command.takes_data:
        text = (
            "Exit with status 3, and replace no file, if more than this share of the series, "
            "from 0 to 1, could not be tested."
        )
        group.add_argument("--fail-on-flagged", type=share, metavar="SHARE", help=text)
        text = "Do not say what was detected in the file."
        group.add_argument("-q", "--quiet", action="store_true", help=text)
