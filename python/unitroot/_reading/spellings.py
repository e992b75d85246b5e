"""One name of a series that was typed in several ways."""

from collections.abc import Hashable

import numpy as np
import polars as pl

from unitroot._base.naming import listed
from unitroot._frames import Frame, columns
from unitroot._panel.layout import distinct
from unitroot._reading.notes import Caution
from unitroot._roles.clocks import Clock


def unify_spellings(table: Frame, name: Hashable, clock: Clock, notes: list[str]) -> None:
    """Give "US", "us" and "US." the most usual spelling, unless they have a time in common."""
    column = table.column(name)
    if not (isinstance(column, pl.Series) and column.dtype == pl.String) or column.null_count():
        return
    codes, spelled = table.factors(name)
    plain = spelled.str.normalize("NFKC").str.to_lowercase().str.strip_chars(" .")
    plain = plain.str.replace_all(r"[\u2018\u2019\u02bc`]", "'").str.replace_all(r"\p{Pd}", "-")
    groups = columns.factorize(plain)[0].astype(np.int64)
    # Capitals amid a word, as in aB3x, belong to a code and are no slip.
    coded = np.bincount(groups, spelled.str.contains(r"\p{Ll}[0-9]*\p{Lu}").to_numpy())
    alike = ((np.bincount(groups) > 1) & (coded == 0))[groups]
    keys = (groups[codes] << 32 | clock.coded()[0])[alike[codes]] if alike.any() else groups[:0]
    if len(keys) and len(distinct(keys)) == len(keys):
        by_use = np.argsort(-np.bincount(codes), kind="stable")
        usual = by_use[np.unique(groups[by_use], return_index=True)[1]][groups]
        usual = np.where(alike, usual, np.arange(len(usual)))
        table.data[name] = spelled.gather(usual[codes])
        odd = spelled.filter(usual != np.arange(len(usual)))
        notes.append(
            Caution(f"Took {listed(odd)} for other spellings of names in column {name!r}.")
        )
