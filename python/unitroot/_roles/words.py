"""The names of columns that say what they hold."""

_TIMES = frozenset(
    {"year", "date", "time", "period", "t", "years", "dates", "yr", "ds", "timestamp", "datetime"}
    | {"time_period", "time period", "observation_date", "yyyymm", "yyyymmdd"}
    | {"jahr", "datum", "année", "annee", "año", "ano", "anno", "fecha"}
)
_PERIODS = _TIMES | {"month", "quarter", "week", "day", "obs", "observation"}
_IDS = frozenset(
    {"id", "unique_id", "series", "series_id", "item_id", "entity", "ticker", "symbol", "variable"}
    | {"country", "firm", "permno", "gvkey"}
)
# What pandas and R call the index that they write.
_ROW_NUMBERS = frozenset({"", "unnamed: 0", "index", "rownames", "row.names", "...1"})
# Small integers could be anything, so only a name makes them certain.
_PART_WORDS = {
    "half": "half halfyear half-year half_year semester semestre halbjahr",
    "quarter": "quarter qtr quartal trimestre kwartaal",
    "month": "month mon mo mth monat mois mes mês mese maand",
    "week": "week wk isoweek epiweek woche kw semaine semana settimana",
    "day": "day tag jour dia día giorno",
    "yearday": "doy yday dayofyear day_of_year",
    "hour": "hour hr hour_ending hourending stunde heure hora",
    "minute": "minute minuto",
    "second": "second",
    "period": "period periode période periodo time uhrzeit",
}
_PARTS = {word: part for part, words in _PART_WORDS.items() for word in words.split()}
ALL = _PERIODS | _IDS | _ROW_NUMBERS | {*_PARTS, *(word.replace("_", " ") for word in _PARTS)}


def _plain(name: object) -> str:
    return str(name).strip().lower()


def named_like_time(name: object) -> bool:
    """Whether integers under this name are times."""
    return _plain(name) in _TIMES


def named_like_period(name: object) -> bool:
    """Whether a name is that of a time column, or of one that counts periods."""
    return _plain(name) in _PERIODS


def named_like_id(name: object) -> bool:
    """Whether a column of this name usually tells a long table's series apart."""
    return _plain(name) in _IDS


def named_like_row_numbers(name: object) -> bool:
    return _plain(name) in _ROW_NUMBERS


def named_part(name: object) -> str | None:
    """The part of a date that a column's name speaks of; "period" leaves it to the values."""
    return _PARTS.get(_plain(name).replace(" ", "_"))
