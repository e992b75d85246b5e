"""What a file says of its own frequency, rows and columns."""

import io
import pickle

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
