"""What goes to standard error, with the library's advice put in the command's own terms."""

import re
import shlex
import sys
from contextlib import suppress

from unitroot._tables.cells import printable

_ARGUMENTS = (
    "period|"
    "id|time|value|sheet|decimal|dayfirst|series_in_rows|gaps|batch_size|inference|trend|lags"
    "|max_lags|adfway|qway|opt|alpha|freq|duplicates|header|table|missing|encoding|y|x"
    "|newest_first|revision|extend"
)
_QUOTED = r"""'[^']*'|"[^"]*\""""
_VALUE = rf"{_QUOTED}|\[[^\[\]]*\]|\.\.\.|\w+(?:\.\d+)?"
_KEYWORD = rf"(?:{_ARGUMENTS})=(?:{_VALUE})?"
_CALL = re.compile(rf"ur\.(?:read|Panel)\((?:path|data), ({_KEYWORD}(?:, {_KEYWORD})*)\)")
_PHRASES = {
    r" with select\(\)": " with --columns",
    r" (with|or) between\(\)": r" \1 --start and --end",
    r", or a list of them$": r"\g<0>, as in --value A,B",
    r"\bdiff\(lag=(\d+)\)": r"--diff-lag \1",
    rf"\bpanel\.variable\(({_VALUE})\)": r"value=\1",
    r"\b(as|leave|and) ([yx])(?=, | and x | out|$)": r"\1 --\2",
    r"\bvalue=\[\.\.\.\]": "--value A,B",
}
# Quoted text is the user's own, and stays as it is.
_MENTION = re.compile(
    rf"(?<![\w/-])(?:{_QUOTED}|({_ARGUMENTS})=({_VALUE})?|(max_lags|max_diffs|max_d|min_window)\b)"
)


def say(text: str) -> None:
    """A message that cannot steer the terminal. A closed standard error is no reason to stop."""
    if sys.stderr is not None:
        with suppress(OSError):
            print("unitroot:", "\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        cause = str(error) or "there is not enough memory"
        return f"{cause}; a Parquet file needs less with a lower --batch-size"
    return in_flags(str(error.args[0] if isinstance(error, KeyError) else error))


def in_flags(text: str) -> str:
    """`ur.read(path, id='a', dayfirst=True)` becomes `--id a --dayfirst`."""
    text = _CALL.sub(lambda call: " ".join(re.findall(_KEYWORD, call[1])), text)
    for phrase, flags in _PHRASES.items():
        text = re.sub(phrase, flags, text)
    return _MENTION.sub(_as_flag, text)


def _as_flag(mention: re.Match[str]) -> str:
    name, value = mention[1] or mention[3], mention[2]
    if name is None:
        return mention[0]
    name = name.replace("_", "-")
    if value in (None, "True", "False"):
        return f"--{'no-' * (value == 'False')}{name}"
    if value.startswith("[") and value != "[...]":
        items = [item.strip("'\"") for item in re.findall(rf"{_QUOTED}|[^\s,]+", value[1:-1])]
        row = ",".join(f'"{item}"' if "," in item else item for item in items)
        return f"--{name} {shlex.quote(row)}"
    quoted = value.startswith(("'", '"'))
    return f"--{name} {shlex.quote(value[1:-1]) if quoted else value}"
