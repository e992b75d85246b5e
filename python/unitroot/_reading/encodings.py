"""From bytes to text."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_WESTERN = "Windows-1252"
PADDED = "it is incomplete: zero bytes stand in place of its content; download or copy it again"


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    if data.endswith(bytes(8)) and not _is_binary(data[:2000].rstrip(b"\0").decode("latin-1")):
        raise ValueError(PADDED)
    if encoding is None:
        text, encoding = _detect(data)
    else:
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            raise ValueError(f"it is not {encoding} text ({error}); change encoding=") from None
    if _is_binary(text[:2000].rstrip("\0")):
        raise ValueError(
            "it is not text, Excel, Parquet, Arrow, Stata, .npy, zip or gzip; "
            "if it is text, pass encoding="
        )
    if text.endswith("\0\0") or "\0" * 64 in text:
        raise ValueError(PADDED)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text, encoding


def _is_binary(start: str) -> bool:
    return 20 * len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > len(start)


def _detect(data: bytes) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "UTF-8")
    head = data[:2000].rstrip(b"\0")
    if encoding == "UTF-8" and 3 * head.count(0) > len(head):
        encoding = "UTF-16-BE" if head[::2].count(0) > head[1::2].count(0) else "UTF-16-LE"
    try:
        return data.decode(encoding), encoding
    except UnicodeError:
        if encoding != "UTF-8":
            raise ValueError(
                f"it is neither sound {encoding} text nor a known format: it may be incomplete, "
                "or need encoding="
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding = _WESTERN
    try:
        return data.decode(encoding), encoding
    except UnicodeError:
        # One byte to a letter, so that no two names become the same.
        return data.decode(_WESTERN, errors="replace"), _WESTERN
