"""Files that go through the command in batches give what they give at once."""

import datetime as dt
import re
import tempfile

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from unitroot._cli import main
from unitroot._parts import long_rows, row_files
from unitroot._reading import parquet

COUNT, LENGTH = 40, 60
MONTHS = pl.date_range(dt.date(2000, 1, 1), dt.date(2004, 12, 1), "1mo", eager=True)
BREAKS = ("zivot-andrews", "--reps", "99")


@pytest.fixture(scope="module")
def walks():
    values = 100 + np.random.default_rng(0).normal(size=(LENGTH, COUNT)).cumsum(axis=0)
    values[:9, 3] = values[20, [11, 12, 25, 39]] = np.nan
    values[:, 17] = 1.0
    # Every other month, and every third.
    values[1::2, 0] = values[1::3, 1] = values[2::3, 1] = np.nan
    return values


@pytest.fixture(scope="module")
def wide(walks):
    frame = pl.DataFrame(walks, [f"s{n}" for n in range(COUNT)], nan_to_null=True)
    return frame.insert_column(7, MONTHS.alias("date"))


@pytest.fixture(scope="module")
def long(wide):
    return wide.unpivot(index="date", variable_name="id", value_name="y").drop_nulls()


def shuffled(frame):
    return frame[np.random.default_rng(0).permutation(len(frame))]


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def stored(tmp_path):
    def store(frame, name="data.parquet"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        frame.write_parquet(tmp_path / name, row_group_size=257 if len(frame) > 300 else 25)
        return tmp_path / name

    return store


@pytest.fixture
def same(command):
    """Checks the results and the warning, and gives the results."""

    def check(path, *call, size=200, whole=None, format="csv"):
        call = (*(call or BREAKS), "--format", format)
        status, found, said = command(*call, path, "--batch-size", size)
        assert status == 0, said
        assert "in batches" in said or path.suffix == ".npy"
        _, expected, meant = command(*call, whole or path, "--batch-size", 0)
        assert found == expected
        assert said.partition("warning")[2] == meant.partition("warning")[2]
        return found

    return check


@pytest.mark.parametrize("format", ["csv", "json", "table", "markdown", "latex"])
def test_every_format(same, stored, wide, format):
    assert "s39" in same(stored(wide), format=format)


@pytest.mark.parametrize("format", ["json", "table"])
@pytest.mark.parametrize(
    "call",
    [
        "order --log",
        "ndiffs",
        "inttest --opt 3",
        "rolling --test adf --window 30 --step 15",
        "adf --inference bootstrap --reps 49 --diff 1 --start 2001 --end 2004-06",
        "adf --lags breusch-godfrey --max-lags 0",
        "gsadf --reps 99 --episodes",
        "recursive-adf --reps 99 --path",
        "side-by-side --tests adf,kpss",
    ],
)
def test_every_kind_of_result(same, stored, long, call, format):
    same(stored(long), *call.split(), size=700, format=format)


def test_parquet_output(command, stored, long, tmp_path):
    # With a series to a batch, some batches have no break date at all.
    path = stored(long.with_columns(pl.col("date").dt.strftime("%YM%m")))
    assert command(*BREAKS, path, "--batch-size", 1, "-o", tmp_path / "out.parquet")[0] == 0
    with pytest.warns(ur.SeriesWarning):
        expected = ur.zivot_andrews(ur.read(path), reps=99).to_polars()
    assert pl.read_parquet(tmp_path / "out.parquet").equals(expected)


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.reverse(),
        lambda frame: frame.drop("date"),
        lambda frame: frame.with_columns(source=pl.lit("bank")).rename({"s5": "*", "s6": "^s.*$"}),
        lambda frame: frame.with_row_index("__index_level_0__"),
        lambda frame: frame.with_columns(index=pl.int_range(LENGTH)),
        lambda frame: frame.with_columns(
            year=pl.col("date").dt.year(), month=pl.col("date").dt.month()
        ).drop("date"),
    ],
)
def test_wide_tables(same, stored, wide, change):
    same(stored(change(wide)))


@pytest.mark.parametrize("gaps", ["flag", "longest", "join", "interpolate"])
def test_a_long_table_in_any_order(same, stored, long, gaps):
    same(stored(shuffled(long)), *BREAKS, "--gaps", gaps)


def test_numbered_columns_are_not_taken_for_years(same, stored):
    walks = np.random.default_rng(0).normal(size=(20, 2300)).cumsum(axis=0)
    same(stored(pl.DataFrame(walks, list(map(str, range(2300))))), "adf", size=2000)


def test_a_batch_does_not_make_up_its_own_calendar(same, stored, long):
    rows = same(stored(long), "adf", size=1).splitlines()
    assert ",gap," in rows[1]
    assert ",ok," in rows[2]


@pytest.mark.parametrize(
    "time",
    [
        pl.col("date").dt.strftime("%d/%m/%Y"),
        pl.col("date").dt.strftime("%Y%m").cast(int),
        pl.col("date").cast(int) + 25569,
        pl.col("date").rank("dense") * 5,
        pl.col("date").rank("dense").cast(int).mul(7).cast(pl.Date),
        pl.col("date").rank("dense").cast(int).cast(pl.Date),
        pl.col("date").rank("dense").cast(int).mul(3600_000_000).cast(pl.Datetime("us", "CET")),
    ],
)
def test_calendars(same, stored, long, time):
    same(stored(shuffled(long).with_columns(date=time)), *BREAKS, "--dayfirst", size=500)


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.with_columns(pl.col("id").cast(pl.Categorical)),
        lambda frame: frame.with_columns(pl.col("id").str.slice(1).cast(int)),
        lambda frame: frame.with_columns(pl.col("id").replace("s2", "S4")),
        lambda frame: frame.with_columns(pl.col("y").cast(pl.Float32)),
        lambda frame: frame.with_columns(y=(pl.col("y") * 99).cast(int).replace(99, None) + 2**60),
        lambda frame: frame.with_columns(
            year=pl.col("date").dt.year(), month=pl.col("date").dt.month()
        ).drop("date"),
        lambda frame: frame.with_columns(
            kind=pl.col("id").str.slice(-1), id=pl.col("id").str.head(-1)
        ),
    ],
)
def test_long_tables(same, stored, long, change):
    same(stored(change(shuffled(long))), size=500)


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_chosen_series_come_in_the_order_given(same, stored, request, layout):
    path = stored(request.getfixturevalue(layout))
    rows = same(path, "adf", "--columns", "s30,s0,s12,s2", size=100).splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == ["s30", "s0", "s12", "s2"]


def test_a_folder_of_rows(same, stored, long):
    rows = shuffled(long)
    for number, part in enumerate(rows.iter_slices(200)):
        folder = stored(part, f"parts/part.{number}.parquet").parent
    (folder / "_SUCCESS").touch()
    stored(rows, "parts/_temporary/copy.parquet")
    same(folder, whole=stored(rows))
    found, expected = ur.read(folder, gaps="join"), ur.read(stored(rows), gaps="join")
    assert found.names == expected.names
    assert found.notes[0] == "Read 12 files as Parquet."
    np.testing.assert_array_equal(found.values("s11"), expected.values("s11"))


def test_read_refuses_what_is_no_folder_of_parquet(stored, wide, tmp_path, monkeypatch):
    with pytest.raises(ValueError, match=r"holds no \.parquet file"):
        ur.read(tmp_path)
    monkeypatch.chdir(stored(wide).parent)
    with pytest.raises(FileNotFoundError, match="empty"):
        ur.read("")
    with pytest.raises(ValueError, match="is for workbooks"):
        ur.read(tmp_path, sheet=0)


def test_a_folder_of_columns(same, stored, wide):
    stored(wide[:, :20], "parts/a.parquet")
    folder = stored(wide[:, 20:].with_columns(wide["date"]), "parts/b.parquet").parent
    same(folder, whole=stored(wide))


def test_folders_that_name_the_series(same, stored, long, tmp_path):
    rows = long.filter(pl.col("id").str.len_chars() == 2)
    for (name,), part in rows.partition_by("id", as_dict=True, include_key=False).items():
        stored(part, f"parts/id={name}/0.parquet")
    same(tmp_path / "parts", whole=stored(rows))


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_mapped_array(same, walks, tmp_path, order):
    np.save(tmp_path / "data.npy", np.array(walks, order=order))
    same(tmp_path / "data.npy")
    same(tmp_path / "data.npy", "kpss", "--series-in-rows", "--columns", "7,2,50,8,9,20,33")


def test_no_read_is_larger_than_a_batch(monkeypatch, command, stored, long):
    sizes, read = [], parquet._File.read

    def watched(*given):
        sizes.append(len(frame := read(*given)))
        return frame

    monkeypatch.setattr(parquet._File, "read", watched)
    roles = ("--id", "id", "--time", "date", "--value", "y")
    assert command("adf", stored(long), *roles, "--batch-size", 1000)[0] == 0
    assert max(sizes) == 1000


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("more", [(), ("--columns", "s30,s2,s11"), ("--duplicates", "last")])
def test_rows_for_many_batches_are_dealt_in_rounds(monkeypatch, same, stored, long, threads, more):
    monkeypatch.setattr(row_files, "MOST_PILES", 3)
    table = pl.concat([long, long.with_columns(pl.col("y") ** 2)]) if "last" in more else long
    holed = table.with_columns(y=pl.when(pl.int_range(pl.len()) != 700).then(pl.col("y").cast(int)))
    same(stored(shuffled(holed)), "adf", "--threads", threads, *more, size=100)


def test_one_large_row_group_is_read_only_a_few_times(monkeypatch, same, long, tmp_path):
    table = pl.concat(long.with_columns(pl.col("id") + str(n)) for n in "abcdefghi").sort("date")
    table.write_parquet(path := tmp_path / "data.parquet", row_group_size=len(table))
    same(path, "kpss", size=1000)
    reads, read = [], parquet._File.read
    monkeypatch.setattr(parquet._File, "read", lambda *given: reads.append(1) or read(*given))
    chunks = list(parquet.ParquetTable(path).chunks(table.columns, 1000))
    assert (len(reads), max(map(len, chunks))) == (4, 1000)
    assert pl.concat(chunks).equals(table)


def respelled(frame):
    late = (pl.col("id") == "s5") & (pl.col("date") > dt.date(2002, 1, 1))
    return frame.with_columns(id=pl.when(late).then(pl.lit("S5")).otherwise("id"))


def test_spellings_codes_and_periods_are_as_in_the_whole(long, tmp_path, capsys):
    frame = respelled(long).to_pandas()
    frame["date"] = frame["date"].dt.to_period("M")
    frame.loc[5, "y"] = -7
    frame.to_parquet(path := tmp_path / "long.parquet")
    outputs = []
    for size in (0, 500):
        flags = f"--missing -7 --start 2000 --gaps join --format csv --batch-size {size}"
        assert main(["adf", str(path), *flags.split()]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1]
    assert "S5," in outputs[0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda frame: pl.concat([frame, frame[-1]]), "2004-12-01 occurs twice in series 's39'"),
        (lambda frame: frame.with_columns(z=pl.col("y")), "pass --value one of 'y', 'z'"),
        (lambda frame: frame.with_columns(pl.col("id").replace("s9", None)), "name of a series"),
        (lambda frame: frame.with_columns(pl.col("date").shift()), "the time is missing"),
        (lambda frame: frame.drop("date"), "needs dates or numbers as --time"),
        (lambda frame: frame.pivot("date", index="id"), "a series in each row"),
    ],
)
def test_refusals(command, stored, long, tmp_path, monkeypatch, change, reason):
    (spill := tmp_path / "spill").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(spill))
    (output := tmp_path / "out.csv").write_text("earlier")
    call = ("adf", stored(change(long)), "--id", "id", "--batch-size", 500, "-o", output)
    status, _, said = command(*call)
    assert (status, said.count("\n")) == (2, 1)
    assert reason in said
    assert output.read_text() == "earlier"
    assert not list(spill.iterdir())


def test_every_batch_sees_a_time_that_only_its_values_show(same, stored, wide):
    found = same(stored(wide.drop("date").with_columns(s30=pl.int_range(2059, 1999, -1))))
    assert "s31" in found
    assert "s30" not in found


@pytest.mark.parametrize("more", [(), ("--columns", "s9,s2"), ("--missing", "1")])
def test_a_units_variables_stay_together(same, stored, long, more):
    counts = pl.when(pl.col("id") != "s5").then((pl.col("y") * 7).cast(pl.Int64))
    path = stored(shuffled(long.with_columns(Count=counts)))
    found = same(path, "adf", "--value", "count,y", *more)
    names = [line for line in found.splitlines() if re.search(r"s2\b", line)]
    assert ["Count" in line for line in names] == [True, False]


@pytest.fixture(scope="module")
def variables(long):
    noise = np.random.default_rng(1).normal(size=(2, len(long)))
    lacking = pl.when(pl.col("id") != "s5").then(pl.col("y") + noise[0])
    return shuffled(long.with_columns(Gdp=lacking, z=noise[1]))


@pytest.mark.parametrize("size", [1, 1500])
@pytest.mark.parametrize(
    ("call", "format"),
    [
        ("engle-granger --y gdp --keys", "csv"),
        ("engle-granger --x Y --adjust holm", "table"),
        ("phillips-ouliaris --y z --x GDP --columns s9,s5,s2", "json"),
        ("johansen", "csv"),
        ("johansen", "latex"),
        ("johansen --by-rank --keys", "csv"),
        ("johansen --relations", "csv"),
        ("adf --keys", "csv"),
    ],
)
def test_the_systems_of_units(same, stored, variables, call, format, size):
    path = stored(variables)
    assert "s9" in same(path, *call.split(), "--value", "y,gdp,z", size=size, format=format)


def test_systems_that_cannot_be_divided_are_read_whole(command, stored, wide, variables, tmp_path):
    np.save(array := tmp_path / "data.npy", wide["s4", "s5", "s6"].to_numpy())
    long, some = stored(variables, "long.parquet"), ("--columns", "s4,s6")
    for call in (
        (array,),
        (stored(wide), "--value", "s4,s5"),
        (long, "--value", "y", *some),
        (long, "--value", "y,z", "--groups", '"(s4, y)","(s6, z)"'),
        (stored(variables.pivot("date", index="id", values="y"), "rows.parquet"), *some),
    ):
        found = command("engle-granger", *call, "--batch-size", 10)
        assert found[0] == 0
        assert found == command("engle-granger", *call, "--batch-size", 0)


@pytest.mark.parametrize("size", [0, 500])
def test_columns_are_units_and_not_variables(command, stored, variables, size):
    call = ("adf", stored(variables), "--value", "y,gdp", "--batch-size", size, "--columns")
    assert "--columns chooses units, and 'gdp' is a variable" in command(*call, "s1,gdp")[2]
    assert "no unit is named 's99'" in command(*call, "s99")[2]


def test_a_list_chooses_a_wide_tables_columns(same, stored, wide):
    found = same(stored(wide), "adf", "--value", "s30,s2,s39,s20", size=120)
    assert [line.split(",")[0] for line in found.splitlines()[1:]] == ["s30", "s2", "s39", "s20"]


def test_too_many_times_are_refused(monkeypatch, command, stored, long):
    monkeypatch.setattr(long_rows, "MOST_TIMES", 50)
    assert "the limit is 50" in command("adf", stored(long), "--batch-size", 500)[2]


def test_folders_that_are_not_one_table(command, stored, wide, tmp_path):
    assert "holds no .parquet file" in command("adf", tmp_path)[2]
    stored(wide[:, :20], "a.parquet")
    stored(wide[:, 20:].with_columns(wide["date"].reverse()), "b.parquet")
    assert "the same 'date'" in command("adf", tmp_path)[2]
    stored(wide[:, :20].with_columns(pl.col("date").cast(str)), "b.parquet")
    assert "is Date in a.parquet, but String in b.parquet" in command("adf", tmp_path)[2]
    (tmp_path / "b.parquet").write_bytes(b"PAR1 cut short")
    assert "b.parquet cannot be read as Parquet" in command("adf", tmp_path)[2]


def test_progress_is_one_bar_on_standard_error(command, stored, long):
    _, found, said = command("adf", stored(long), "--batch-size", 500, "--progress", "-q")
    assert "Finding the series" in said
    assert "Testing" in said
    assert "%|" not in found


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.parametrize(
    "call", [BREAKS, (*BREAKS, "--path"), ("side-by-side", "--tests", "zivot-andrews --reps 99")]
)
def test_intraday_dates_have_one_form_in_every_batch(same, stored, call, format):
    times = pl.datetime_range(
        dt.datetime(2020, 1, 1), dt.datetime(2020, 1, 30, 12), "12h", eager=True
    )
    values = np.random.default_rng(0).normal(size=(LENGTH, 6))
    # The breaks fall at midnight and at noon by turns.
    values += 50 * (np.arange(LENGTH)[:, None] >= 20 + np.arange(6))
    frame = pl.DataFrame(values).insert_column(0, times.alias("time"))
    dates = re.findall(r"2020-[-\dT:]+", same(stored(frame), *call, size=LENGTH, format=format))
    assert {date[10:] for date in dates} == {"T00:00:00", "T12:00:00"}
