"""A mapped array in batches."""

from collections.abc import Callable, Generator

from unitroot._panel import Store, panel_of
from unitroot._parts.parts import Part, Progress

MAPPED_BATCH = 16_000_000


def slices(
    panel: Store, size: int | None, check_file: Callable[[], None], progress: Progress
) -> Generator[Part, None, None]:
    """Batches of about `size` values."""
    width = max((size or MAPPED_BATCH) // panel.source.mean_rows, 1)
    progress.stage("Testing", len(panel))
    for start in range(0, len(panel), width):
        yield Part(panel_of(panel.slice(start, start + width)))
        check_file()
        progress.advance(width)
