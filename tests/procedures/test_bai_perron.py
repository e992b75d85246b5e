import pickle
from pathlib import Path

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, assert_fields, assert_matches_reference, expected_rows, quietly
from generators import assorted, noise
from reference import precise
from unitroot._cli import main

TEXTBOOK = Path(__file__).parents[1] / "data" / "textbook"
HARD = expected_rows("hard_series")


@pytest.mark.parametrize(
    ("file", "dates", "ssr", "bic"),
    [
        ("nile", "1899", 1597457.194444, 1270.083736),
        ("real_interest", "1972Q4, 1980Q4", 455.950179, 473.338131),
    ],
)
def test_equals_strucchange(file, dates, ssr, bic):
    result = ur.bai_perron(ur.read(TEXTBOOK / f"{file}.csv"))
    assert (result.ssr[0], result.bic[0]) == pytest.approx((ssr, bic), abs=5e-7)
    assert result.to_pandas()["dates"].tolist() == [dates]


def test_gnp_per_head(nelson_plosser):
    result = ur.bai_perron(nelson_plosser, "ct")["real_gnp_per_capita"]
    assert (result.breaks, result.dates.tolist()) == (3, [1923, 1932, 1946])
    assert (result.ssr, result.bic) == pytest.approx((0.147889, -148.908461), abs=5e-7)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    "options", [{}, {"trim": 0.25}, {"trim": 0.49}, {"max_breaks": 0}, {"max_breaks": 1}], ids=str
)
def test_equals_the_best_of_all_partitions(trend, options):
    panel = assorted([28] * 5 + [3, 13, 20, 27])
    assert_matches_reference(ur.bai_perron, panel, {"trend": trend, **options})


@pytest.mark.parametrize("name", HARD[0])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_hard_series(name, trend):
    y = np.array([float(row[name]) for row in HARD if row[name]])
    # A few values from all over, with the largest, so that an intermittent series is not flat.
    y = y[np.union1d(np.linspace(0, len(y) - 1, 20).astype(int), np.argsort(y)[-4:])]
    exact = reference.bai_perron(precise.decimals(y), trend, 0.25)
    del exact.ssr  # which may be beyond a float; the criterion has its logarithm
    assert_fields(ur.bai_perron(y, trend, trim=0.25), exact, 1e-7)


@pytest.mark.parametrize("scale", [1, 0.1, 1e-3, 7e11])
def test_the_earliest_break_wins_a_tie(scale):
    y = np.r_[np.zeros(10), 0.5, np.ones(10)] * scale
    assert ur.bai_perron(y, max_breaks=1).positions.tolist() == [10]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_segments_have_their_own_fits(nelson_plosser, trend):
    result = ur.bai_perron(nelson_plosser, trend)
    assert len(result.segments) == (result.breaks + 1).sum()
    for row in result.segments.to_pandas().reset_index().itertuples():
        y = nelson_plosser.between(row.start, row.end).values(row.series)
        fit = np.polyfit(np.arange(row.nobs), y, trend == "ct")
        assert_close([row.slope, row.level] if trend == "ct" else [row.level], fit)


def test_bad_series_have_a_status_and_no_segments():
    step = 1.0 * (np.arange(40) >= 20)
    gap = np.where(np.arange(40) == 7, np.nan, step)
    data = [noise(40), step + noise(40) / 10, step, np.ones(40), noise(9), gap]
    result = quietly(ur.bai_perron, data)
    assert result.status.tolist() == ["ok", "ok", "singular", "constant", "too_short", "gap"]
    assert result.breaks.tolist() == [0, 1, -1, -1, -1, -1]
    assert [own.tolist() for own in result.dates] == [[], [20], [], [], [], []]
    assert list(result.segments["series"]) == [0, 1, 1]
    assert "-1 " not in str(result)
    with pytest.raises(ur.SeriesError, match="too_short"):
        ur.bai_perron(noise(9))


def test_one_series_pickles_with_its_dates_and_segments(nelson_plosser):
    one = ur.bai_perron(nelson_plosser, "ct")["wages"]
    twin = pickle.loads(pickle.dumps(one))
    assert type(twin) is ur.Estimate
    assert (str(twin), str(twin.segments)) == (str(one), str(one.segments))


@pytest.mark.parametrize("test", ["bai_perron", "lee_strazicich", "lumsdaine_papell"])
def test_dask_gives_the_same(test):
    array = pytest.importorskip("dask.array")
    data = np.column_stack([np.ones(40), np.ones(40), *assorted([40] * 5)])
    options = {} if test == "bai_perron" else {"reps": 19}
    lazy = getattr(ur, test)(array.from_array(data, (40, 2)), **options)
    parts, whole = quietly(lazy.compute), quietly(getattr(ur, test), data, **options)
    assert parts.to_pandas().equals(whole.to_pandas())


@pytest.mark.parametrize(
    "command",
    [
        "bai-perron",
        "bai-perron --segments",
        "lee-strazicich --reps=9",
        "zivot-andrews --reps=9 --break-date=20",
    ],
)
def test_batches_give_the_same(command, tmp_path, capsys):
    polars = pytest.importorskip("polars")
    data = {f"y{i}": y for i, y in enumerate([np.ones(40), np.ones(40), *assorted([40] * 5)])}
    polars.DataFrame(data).write_parquet(tmp_path / "data.parquet")
    name, *flags = command.split()
    texts = []
    for size in (2, 100):
        main([name, str(tmp_path / "data.parquet"), *flags, "--format=csv", f"--batch-size={size}"])
        texts.append(capsys.readouterr().out)
    assert texts[0] == texts[1]
    assert "y6" in texts[0]
