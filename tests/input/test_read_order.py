"""Time runs forwards, whatever the labels of a file's rows are."""

import io

import numpy as np
import pytest
import unitroot as ur


def read(text, **options):
    panel = ur.read(io.BytesIO(text.encode()), **options)
    return {name: panel.values(name).tolist() for name in panel.names}


def down(labels, name="kausi"):
    return f"{name},y\n" + "".join(f"{label},{n}.5\n" for n, label in enumerate(labels))


def across(labels):
    return f"name,{','.join(labels)}\ny,0.5,1.5,2.5\n"


@pytest.mark.parametrize(
    ("write", "options"),
    [(down, {}), (down, {"series_in_rows": False}), (across, {"series_in_rows": True})],
)
@pytest.mark.parametrize("step", [1, -1])
def test_years_in_the_labels_decide(write, options, step):
    text = write(["syksy 2012", "kevät 2013", "syksy 2013"][::step])
    expected = {"y": [0.5, 1.5, 2.5][::step]}
    with pytest.warns(ur.DataWarning, match=f"by their years.*newest_first={step < 0} confirms"):
        assert read(text, **options) == expected
    assert read(text, **options, newest_first=step < 0) == expected
    assert read(text, **options, newest_first=step > 0) == {"y": expected["y"][::-1]}


@pytest.mark.parametrize("name", ["kausi", "date"])
def test_other_labels_are_shown_and_the_order_is_asked_for(name):
    text = down(["kesä", "kevät", "talvi"], name)
    with pytest.raises(ValueError, match=r"from 'kesä' to 'talvi'.*newest_first=True"):
        read(text)
    assert read(text, newest_first=True) == {"y": [2.5, 1.5, 0.5]}


def test_a_header_is_doubted_unless_it_counts_up():
    assert read(across(["d_1", "d_2", "d_3"]), series_in_rows=True) == {"y": [0.5, 1.5, 2.5]}
    with pytest.warns(ur.DataWarning, match=r"from 'd_3' to 'd_1'.*newest_first=True"):
        read(across(["d_3", "d_2", "d_1"]), series_in_rows=True)


def test_dates_overrule_the_argument():
    text = down(["2001-01", "2001-02", "2001-03"])
    with pytest.warns(ur.DataWarning, match="against newest_first"):
        assert read(text, newest_first=True) == read(text, newest_first=False)
    text = "t,kausi,y\n1,kesä,3\n2,kevät,2\n3,talvi,1\n"
    assert read(text, time="kausi", newest_first=True)["y"] == [1, 2, 3]


def test_each_series_of_a_long_table_is_turned():
    text = "land,date,y\na,kesä,3\nb,kesä,6\na,kevät,2\nb,kevät,5\na,talvi,1\n"
    with pytest.raises(ValueError, match="repeat: pass id="):
        read(text, newest_first=True)
    assert read(text, id="land", newest_first=True) == {"a": [1, 2, 3], "b": [5, 6]}


def test_an_array_is_turned(tmp_path):
    np.save(tmp_path / "a.npy", np.arange(6.0).reshape(3, 2))
    assert ur.read(tmp_path / "a.npy", newest_first=True).values(1).tolist() == [5, 3, 1]
