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
# The code pages in which Windows saves text.
_LEGACY = [*(f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949)), "gb18030", "big5"]
# Other scripts, read as Western, give runs of accents, and signs in the middle of words.
_ODD = r"[^\x00-\x7f\xa0…–—]"
_SIGN = r"[†‡ˆ‰‹›˜ƒ¡¢£¤¥¦§¨©ª¬¯±³¶¸¹¼½¾¿×÷]"
_GARBLED = re.compile(
    rf"\ufffd|{_ODD}{{3}}|[^\W\d_]{_SIGN}[^\W\d_]|{_SIGN}[À-ÿ]|[À-ÿ]{_SIGN}|œ[æc]|\b[À-ÿ]{{2}}\b"
)
_SAMPLED_BYTES = 1_000_000
_SAMPLED_WORDS = 500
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
    encoding = _legacy(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeError:
        # One byte to a letter, so that no two names become the same.
        return data.decode(_WESTERN, errors="replace"), _WESTERN


def _legacy(data: bytes) -> str:
    """Judged by the cells with letters beyond ASCII, which the numbers would drown."""
    cells = dict.fromkeys(re.split(rb'[,;\t\r\n"]', data[:_SAMPLED_BYTES]))
    words = b" ".join([cell[:200] for cell in cells if not cell.isascii()][:_SAMPLED_WORDS])
    if not _GARBLED.search(words.decode(_WESTERN, errors="replace")):
        return _WESTERN
    import chardet

    return chardet.detect(words, include_encodings=_LEGACY)["encoding"] or _WESTERN
