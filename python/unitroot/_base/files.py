"""Writing a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PathLike = str | os.PathLike[str]
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which becomes `path` if the block succeeds.

    An earlier file keeps its permissions, and a symbolic link keeps pointing at it. A device, a
    pipe or an open descriptor cannot be replaced, so it is sent the finished content.
    """
    given = Path(os.path.expanduser(path))
    try:
        earlier = given.stat()
    except FileNotFoundError:
        earlier = None
    if os.fspath(path).endswith(("/", os.sep)) or (earlier and stat.S_ISDIR(earlier.st_mode)):
        raise IsADirectoryError(f"{os.fspath(path)!r} is a folder: give the name of a file")
    if earlier and (not stat.S_ISREG(earlier.st_mode) or _is_descriptor(given)):
        with _streaming(given) as temporary:
            yield temporary
        return

    target = Path(os.path.realpath(given))
    if earlier:
        # A rename would get round a read-only file; opening it does not, and changes nothing.
        os.close(os.open(given, os.O_WRONLY))
    temporary = target.with_name(f".unitroot-{os.urandom(8).hex()}{given.suffix[:16]}")
    try:
        os.close(os.open(temporary, os.O_CREAT | os.O_EXCL, 0o600 if earlier else 0o666))
        yield temporary
        # A full disk may only show once the data leave the cache.
        with open(temporary, "rb+") as file:
            os.fsync(file.fileno())
        if earlier:
            _inherit(temporary, earlier)
        os.replace(temporary, target)
    except OSError as error:
        if error.errno and error.filename in (None, temporary, str(temporary)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: PathLike, text: str | Iterable[str]) -> None:
    """Replace a file with this text or its pieces, in UTF-8 and with its line ends as they are."""
    with replacing(path) as temporary, open(temporary, "wb") as file:
        for piece in [text] if isinstance(text, str) else text:
            file.write(piece.encode("utf-8", "backslashreplace"))


@contextmanager
def filling_tmpdir() -> Iterator[None]:
    """Goes around writes to temporary files, whose want of room is no fault of the user's files."""
    from tempfile import gettempdir

    try:
        yield
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        advice = "temporary files go there, so set TMPDIR to a folder with more room"
        raise OSError(error.errno, f"{error.strerror}; {advice}", gettempdir()) from None


def _is_descriptor(path: Path) -> bool:
    """Whether this is /dev/stdout or its like, which a shell may have pointed at a plain file."""
    name = os.path.abspath(path)
    return name.startswith(("/dev/std", "/dev/fd/")) or name.split("/")[1:4:2] == ["proc", "fd"]


@contextmanager
def _streaming(target: Path) -> Iterator[Path]:
    import shutil
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        temporary = Path(folder, f"output{target.suffix}")
        with filling_tmpdir():
            temporary.touch()
            yield temporary
        with open(temporary, "rb") as source, open(target, "ab") as stream:
            shutil.copyfileobj(source, stream)


def _inherit(temporary: Path, earlier: os.stat_result) -> None:
    """As far as the user may, and the file system can."""
    if hasattr(os, "chown"):
        for owner in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, *owner)
    with suppress(OSError):
        os.chmod(temporary, stat.S_IMODE(earlier.st_mode))
