"""A small picture of each series, as SVG that costs a few kilobytes and no Matplotlib."""

from collections.abc import Iterable

import numpy as np

from unitroot._engine.columns import Floats
from unitroot._tables.markup import html_text

_WIDTH, _HEIGHT = 200, 60


def gallery(sketches: Iterable[tuple[str, Floats, str]]) -> str:
    """From each series' name, values and caption."""
    figures = "".join(
        f"<figure><b>{html_text(name)}</b>"
        f'<svg viewBox="-2 -2 {_WIDTH + 4} {_HEIGHT + 4}" aria-hidden="true">'
        f'<path d="{outline(values)}"/></svg>'
        f"<figcaption>{html_text(caption)}</figcaption></figure>"
        for name, values, caption in sketches
    )
    return f'<div class="gallery">{figures}</div>'


def outline(values: Floats) -> str:
    """A path on the series' own scale, broken at its gaps."""
    known = np.where(np.isfinite(values), values, np.nan)
    if np.isnan(known).all():
        return ""
    across = np.linspace(0, _WIDTH, len(known))
    if len(known) > 2 * _WIDTH:
        # Each stretch keeps its extremes, so that no spike or season is thinned away.
        starts = np.linspace(0, len(known), _WIDTH, endpoint=False).astype(np.int64)
        extremes = np.fmin.reduceat(known, starts), np.fmax.reduceat(known, starts)
        across, known = np.repeat(across[starts], 2), np.column_stack(extremes).ravel()
    known = known / (np.nanmax(np.abs(known)) or 1)  # or the range could overflow
    low, high = np.nanmin(known), np.nanmax(known)
    down = _HEIGHT * ((high - known) / (high - low) if high > low else known * 0 + 0.5)
    drawn = ~np.isnan(down)
    moves = np.append(True, ~drawn[:-1])
    # A line of no length shows a value between two gaps as a dot.
    return "".join(
        f"M{x:g} {y:.1f} {x:g} {y:.1f}" if move else f" {x:g} {y:.1f}"
        for x, y, move in zip(across[drawn].round(1), down[drawn], moves[drawn], strict=True)
    )
