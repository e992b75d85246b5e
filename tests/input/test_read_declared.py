"""What a file says of its own frequency, rows and columns."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur


def gdt(settings, names, rows, after=""):
    variables = "".join(f'<variable name="{name}"/>' for name in names)
    observations = "".join(f"<obs>{row}</obs>" for row in rows)
    return io.BytesIO(
        f'<?xml version="1.0"?><gretldata {settings}><variables>{variables}</variables>'
        f'<observations count="{len(rows)}">{observations}</observations>{after}'
        "</gretldata>".encode()
    )


@pytest.mark.parametrize(
    ("freq", "period"),
    [("2h", 1), ("h", 24), ("45min", 32), ("30min", 48), ("7min", 1), ("5min", 288), ("min", 1)],
)
def test_the_period_of_data_round_the_clock(freq, period):
    series = pd.Series(1.0, pd.date_range("2020-01-01", "2020-01-31", freq=freq))
    assert ur.Panel(series).period == ur.Panel(series, freq=freq).period == period
    assert ur.Panel(series.between_time("09:00", "17:00")).period == 1


@pytest.mark.parametrize(("frequency", "period"), [("monthly", 12), ("half_hourly", 48), ("x", 1)])
def test_the_period_of_a_tsf_file_without_dates(frequency, period):
    text = f"@attribute series_name string\n@frequency {frequency}\n@data\nT1:1,2,4\n"
    panel = ur.read(io.BytesIO(text.encode()))
    assert panel.period == pickle.loads(pickle.dumps(panel.diff())).period == period


@pytest.mark.parametrize(("frequency", "start", "period"), [(24, "1:01", 24), (10, "1000", 1)])
def test_the_period_of_undated_gretl_data(frequency, start, period):
    settings = f'type="time-series" frequency="{frequency}" startobs="{start}"'
    source = gdt(settings, ["y", "year"], ["1 2001", "2 2002", "4 2003"]).getvalue()
    assert ur.read(io.BytesIO(source)).period == period
    assert ur.read(io.BytesIO(source), time="year", value="y").period == 1


def test_a_gretl_panel_without_its_empty_rows():
    rows = ["1.5 1 3", "2.5 1 4", "3.5 2 1", "4.5 2 2", "5.5 2 3", "6.5 2 4"]
    settings, info = 'type="stacked-time-series" frequency="4"', '<panel-info skip-padding="1"/>'
    panel = ur.read(gdt(settings, ["y", "unit__", "time__"], rows, info))
    np.testing.assert_array_equal(
        panel.to_numpy().T, [[np.nan, np.nan, 1.5, 2.5], [3.5, 4.5, 5.5, 6.5]]
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Liège", "cp1252"), ("Tromsø", "cp1252"), ("Česko", "cp1250"), ("İstanbul", "cp1254")],
)
def test_a_guessed_encoding_shows_its_word_and_its_argument(name, encoding):
    data = f"year,{name}\n2001,1.5\n2002,2.5\n".encode(encoding)
    guessed = ur.read(io.BytesIO(data))
    (note,) = (note for note in guessed.notes if "encoding=" in note)
    assert repr(guessed.names[0]) in note
    given = ur.read(io.BytesIO(data), encoding=encoding)
    assert given.names == [name]
    assert "guess" not in repr(given) + repr(ur.read(io.BytesIO(data.decode(encoding).encode())))
