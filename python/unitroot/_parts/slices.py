"""A mapped array in batches."""

from collections.abc import Generator

from unitroot._panel import Panel
from unitroot._parts.parts import Part, Progress

MAPPED_BATCH = 16_000_000


def slices(panel: Panel, size: int | None, progress: Progress) -> Generator[Part, None, None]:
    """Batches of about `size` values."""
    width = max((size or MAPPED_BATCH) // panel._source.mean_rows, 1)
    progress.stage("Testing", len(panel))
    for start in range(0, len(panel), width):
        yield Part(panel._slice(start, start + width))
        progress.advance(width)
