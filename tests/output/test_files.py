import errno
import os
import stat
import subprocess
import sys
import textwrap

import pytest
from unitroot._base.files import replacing, write_text

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("earlier")
    return path


def assert_untouched(path):
    assert path.read_text() == "earlier"
    assert os.listdir(path.parent) == [path.name]


def python(code, *arguments, **options):
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    return subprocess.run(command, timeout=120, check=True, **options)


def test_text_replaces_the_file_as_utf8_with_its_own_line_ends(earlier):
    write_text(earlier, "Δ\r\n€\n")
    assert earlier.read_bytes() == "Δ\r\n€\n".encode()
    assert os.listdir(earlier.parent) == [earlier.name]


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError, MemoryError])
def test_an_interrupted_write_leaves_the_earlier_file(earlier, error):
    def pieces():
        yield "x" * 100_000
        raise error

    with pytest.raises(error):
        write_text(earlier, pieces())
    assert_untouched(earlier)


def test_nothing_shows_until_the_write_has_succeeded(tmp_path):
    with replacing(tmp_path / "picture.png") as temporary:
        temporary.write_text("new")
        assert (temporary.parent, temporary.suffix) == (tmp_path.resolve(), ".png")
        assert not (tmp_path / "picture.png").exists()
    assert (tmp_path / "picture.png").read_text() == "new"


def test_a_disk_that_proves_full_on_flushing_leaves_the_earlier_file(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"table\.csv") as caught:
        write_text(earlier, "new")
    assert caught.value.errno == errno.ENOSPC
    assert_untouched(earlier)


@posix
def test_no_export_harms_the_earlier_file_when_the_system_refuses_more_bytes(tmp_path):
    earlier = tmp_path / "output.svg"
    earlier.write_text("earlier")
    code = """
        import errno, resource, sys
        import unitroot as ur
        result = ur.adf(ur.datasets.nelson_plosser())
        result.plot()  # Matplotlib may have a cache of fonts to write
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
        for name in ("to_csv", "to_json", "to_markdown", "to_latex", "plot"):
            try:
                getattr(result, name)(sys.argv[1])
            except OSError as error:
                print(name, error.errno == errno.EFBIG)
    """
    assert python(code, earlier, capture_output=True, text=True).stdout.count("True") == 5
    assert_untouched(earlier)


@posix
def test_permissions_are_kept_and_a_new_file_has_the_usual_ones(earlier, tmp_path):
    earlier.chmod(0o640)
    write_text(earlier, "new")
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o640
    (tmp_path / "usual").touch()
    write_text(tmp_path / "new", "")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(getattr(os, "geteuid", lambda: 1)() == 0, reason="root may write anything")
def test_a_read_only_file_is_refused(earlier):
    earlier.chmod(0o444)
    with pytest.raises(PermissionError):
        write_text(earlier, "new")
    assert_untouched(earlier)


@posix
@pytest.mark.parametrize("name", ["table.csv", "not_there_yet.csv"])
def test_a_link_keeps_pointing_at_the_new_content(earlier, tmp_path, name):
    link = tmp_path / "link.csv"
    link.symlink_to(name)
    write_text(link, "new")
    assert link.is_symlink()
    assert (tmp_path / name).read_text() == "new"


@posix
def test_standard_output_is_written_to_whether_it_is_a_pipe_or_a_file(earlier):
    code = "from unitroot._base.files import write_text; write_text('/dev/stdout', 'new')"
    assert python(code, stdout=subprocess.PIPE).stdout == b"new"
    with open(earlier, "a") as log:
        python(code, stdout=log)
    assert earlier.read_text() == "earliernew"


@posix
def test_a_named_pipe_stays_one(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "new")
    assert os.read(reader, 10) == b"new"
    os.close(reader)
    assert (tmp_path / "pipe").is_fifo()


def test_a_path_that_cannot_be_a_file_is_named_in_the_error(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"table\.csv"):
        write_text(tmp_path / "missing" / "table.csv", "")
    for folder in (tmp_path, f"{tmp_path}/new/"):
        with pytest.raises(IsADirectoryError, match="folder"):
            write_text(folder, "")
    assert not os.listdir(tmp_path)
