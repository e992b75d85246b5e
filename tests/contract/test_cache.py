"""The draws that are kept on disk never change a result, whatever has become of their folder."""

import os
import subprocess
import sys

import pytest
import unitroot as ur
from generators import walks
from unitroot._inference import disk, nulls

DATA = walks(60, 5)
CALLS = {
    "one series": lambda: ur.zivot_andrews(DATA, reps=300),
    "lists": lambda: ur.hegy(DATA, 4, reps=300),
    "a line": lambda: ur.gsadf(DATA, reps=100),
    "systems": lambda: ur.johansen(DATA, groups=2, inference="simulated", reps=300),
    "two nulls": lambda: ur.ardl_bounds(DATA[:, :2], reps=300),
    "pools": lambda: ur.pooled.ips(DATA, reps=300),
    "panels": lambda: ur.pooled.cips(DATA, reps=300),
}


def anew(call):
    nulls._cache.clear()
    return call().to_csv()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(nulls, "_SLOW", -1)
    monkeypatch.setenv("UNITROOT_CACHE", str(tmp_path / "draws"))
    return tmp_path / "draws"


def without_cache(call, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("UNITROOT_CACHE", "off")
        return anew(call)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_what_is_read_is_what_would_be_drawn(call, folder, monkeypatch):
    expected = without_cache(call, monkeypatch)
    assert not folder.exists()
    assert anew(call) == expected
    monkeypatch.setattr(disk, "keep", lambda *_: pytest.fail("it was drawn again"))
    assert anew(call) == expected


def test_other_options_seeds_and_builds_have_other_files(folder, monkeypatch):
    for options in {}, {"seed": 1}, {"lags": 2}, {"reps": 301}, {"trend": "ct"}:
        ur.adf(DATA, inference="simulated", **{"reps": 311} | options)
    monkeypatch.setattr(disk._core, "__version__", "0")
    anew(lambda: ur.adf(DATA, inference="simulated", reps=311))
    assert len(os.listdir(folder)) == 6


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data, _: b"",
        lambda data, _: data[: len(data) // 2],
        lambda data, _: data[:900] + bytes([data[900] ^ 1]) + data[901:],
        lambda _, other: other,
    ],
    ids=["empty", "cut", "one bit", "another's"],
)
def test_a_damaged_file_is_drawn_again_and_mended(spoil, folder):
    anew(lambda: ur.zivot_andrews(DATA, reps=300, seed=1))
    (other,) = folder.iterdir()
    expected = anew(CALLS["one series"])
    (own,) = set(folder.iterdir()) - {other}
    own.write_bytes(spoil(own.read_bytes(), other.read_bytes()))
    assert anew(CALLS["one series"]) == expected
    assert disk.fetch(own) is not None


def test_a_folder_that_cannot_be_written_costs_only_time(folder, monkeypatch):
    expected = without_cache(CALLS["one series"], monkeypatch)
    folder.write_text("a file in its place")
    assert anew(CALLS["one series"]) == expected
    folder.unlink()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert anew(CALLS["one series"]) == expected
    assert not os.listdir(folder)


def test_the_least_recently_used_make_room_and_other_files_stay(folder, monkeypatch):
    def use(seed):
        before = set(folder.glob("*draws"))
        anew(lambda: ur.adf(DATA, inference="simulated", reps=1000, seed=seed))
        return set(folder.glob("*draws")) - before

    (first,), (second,) = use(0), use(1)
    (folder / "notes.txt").write_bytes(bytes(10**5))
    os.utime(first, (1, 1))
    os.utime(second, (2, 2))
    monkeypatch.setattr(disk, "MOST_BYTES", 4 * first.stat().st_size)
    for seed in 0, 2, 3, 4:
        use(seed)
    assert (first.exists(), second.exists(), len(os.listdir(folder))) == (True, False, 5)


def test_quick_draws_are_not_kept(folder, monkeypatch):
    monkeypatch.setattr(nulls, "_SLOW", 100)
    anew(CALLS["one series"])
    assert not folder.exists()


def test_processes_that_write_at_once_agree(folder, monkeypatch):
    call = "ur.adf([y[:n] for n in range(30, 70)], inference='simulated', reps=500)"
    start = "import unitroot as ur; y = ur.simulate.ARIMA(d=1).sample(70)[:, 0]"
    start += "; from unitroot._inference import nulls"
    script = f"{start}; nulls._SLOW = -1; input(); print({call}.to_csv(), end='')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(2)]
    for process in both:
        process.stdin.write("\n")
        process.stdin.flush()
    found = [process.communicate()[0].splitlines() for process in both]
    exec(start, names := {})
    expected = without_cache(lambda: eval(call, names), monkeypatch).splitlines()
    assert found == [expected] * 2
    assert [disk.fetch(path) is not None for path in folder.iterdir()] == [True] * 40
