"""From bytes to text."""

import re

from unitroot import _core
from unitroot._reading.format_table import READABLE

_PADDED = "it is incomplete: zero bytes stand in place of its content; download or copy it again"


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    if data.endswith(bytes(8)) and not _is_binary(data[:2000].decode("latin-1")):
        raise ValueError(_PADDED)
    try:
        text, name = _core.decode(data) if encoding is None else (data.decode(encoding), encoding)
    except UnicodeError as error:
        raise ValueError(
            f"it is not {encoding or 'sound'} text ({error}): it may be incomplete, "
            "or need another encoding="
        ) from None
    if _is_binary(text[:2000]):
        raise ValueError(f"it is not {READABLE}; if it is text, pass encoding=")
    if text.endswith("\0\0") or "\0" * 64 in text:
        raise ValueError(_PADDED)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text
    return text, encoding or name.replace("windows", "Windows")


def guess_notes(text: str, name: str, encoding: str | None) -> list[str]:
    """A guessed encoding may garble names, which only the user can tell."""
    if encoding or name.startswith("UTF") or not (odd := re.search(r"[^\0-\x7f]", text)):
        return []
    around = text[max(odd.start() - 20, 0) : odd.end() + 20]
    word = next(own for own in re.split(r'[\t\n ",:;|]', around) if not own.isascii())
    other = "cp1250" if name == "Windows-1252" else "cp1252"
    return [
        f"The encoding {name} is a guess, by which the file has {word!r}. If that is garbled, "
        f"pass the right one, as in encoding={other!r}."
    ]


def _is_binary(start: str) -> bool:
    start = start.rstrip("\0")
    return 20 * len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > len(start)
