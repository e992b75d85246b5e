"""Text for a stream that lacks some characters, as redirected output on Windows does."""

import sys

_SPELLED = {"π": "pi", "ρ": "rho", "≤": "<=", "≥": ">=", "−": "-", "∞": "inf"}


def for_stdout(text: str) -> str:
    """The text, with any character that `print` would fail on spelled out or escaped."""
    if text.isascii():
        return text
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {ord(c): word for c, word in _SPELLED.items() if not c.encode(encoding, "ignore")}
    return text.translate(lacking).encode(encoding, "backslashreplace").decode(encoding)
