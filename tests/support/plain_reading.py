"""Reading a text both ways: with types where it is plain, and cell by cell."""

import io
import warnings
from unittest.mock import patch

import unitroot as ur
from unitroot._reading import formats, plain_text


def _outcome(content, options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            panel = ur.read(io.BytesIO(content), **options)
        except ValueError as error:
            return str(error)
    series = [(n, panel.values(n).tobytes(), list(map(str, panel.dates(n)))) for n in panel.names]
    return series, repr(panel), panel.notes, [str(warning.message) for warning in caught]


def read_both_ways(content, head=4, tail=2, **options):
    """Check that both give the same panel, notes, warnings or error; and say if it was plain."""
    tables = []

    def watched(*arguments):
        tables.append(plain_text.plain_table(*arguments))
        return tables[-1]

    with (
        patch.multiple(plain_text, HEAD_LINES=head, TAIL_LINES=tail),
        patch.object(formats, "plain_table", watched),
    ):
        typed = _outcome(content, options)
    if all(table is None for table in tables):
        return False
    with patch.object(formats, "plain_table", return_value=None):
        assert typed == _outcome(content, options)
    return True
