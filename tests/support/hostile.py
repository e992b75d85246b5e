"""Names that mean something in one format or another, and a panel that has them."""

from generators import walks

NAMES = [
    "=1+1",
    "<b>",
    "50% a_b | c",
    "</table><script>alert(1)</script>",
    r"\input{x} $a^2$ #1 ~& ^^5c",
    r"$\frac{$",
    "[link](x) ![i](y) *bold* _it_ `code` ~~gone~~ &amp;",
    "*first",
    "_hidden",
    "\"quoted\", -- it''s; ?`",
    "@SUM(A1)",
    "back\\",
    "Δ log Łódź ≤ €5",
]
PANEL = dict(zip(NAMES, walks(60, len(NAMES)).T, strict=True))
