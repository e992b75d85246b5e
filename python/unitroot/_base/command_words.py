"""The library's advice, put in the command's own terms."""

import re
import shlex
from functools import lru_cache

_ARGUMENTS = (
    "period|"
    "id|time|value|sheet|decimal|dayfirst|series_in_rows|gaps|batch_size|inference|trend|lags"
    "|max_lags|adfway|qway|opt|alpha|freq|duplicates|header|table|missing|encoding|y|x"
    "|newest_first|revision|extend|robust|weights"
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
    r"\b([Uu]se|or|ask) (ng|posterior|trend)_(perron|order|test)\b": r"\1 \2-\3",
    r"\bpooled\.(?=[a-z])": "pooled ",
    r"Ask for \.cautions, which": "Output to a .txt file",
}
# Quoted text is the user's own, and stays as it is.
_MENTION = re.compile(
    rf"(?<![\w/-])(?:{_QUOTED}|({_ARGUMENTS})=({_VALUE})?|(max_lags|max_diffs|max_d|min_window)\b)"
)
# Under a table, names stand unquoted, and one such as x=1 is no argument.
_ADVISED = re.compile(
    rf"(?<![\w/-])(?:(period|trend|inference|lags|gaps|robust|weights)=({_VALUE})?"
    r"|(?<=Set )(max_lags)\b)"
)


def in_flags(text: str) -> str:
    """`ur.read(path, id='a', dayfirst=True)` becomes `--id a --dayfirst`."""
    text = _CALL.sub(lambda call: " ".join(re.findall(_KEYWORD, call[1])), text)
    return _MENTION.sub(_as_flag, _rephrased(text))


@lru_cache(maxsize=256)  # a column of advice has few texts in many rows
def advice_in_flags(text: str) -> str:
    """The same for the notes and the advice of a printout."""
    return _ADVISED.sub(_as_flag, _rephrased(text))


def _rephrased(text: str) -> str:
    for phrase, flags in _PHRASES.items():
        text = re.sub(phrase, flags, text)
    return text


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
