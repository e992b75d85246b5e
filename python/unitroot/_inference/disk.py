"""Slow draws, kept on disk for later processes. Whatever goes wrong there costs only time."""

import io
import os
import pickle
import platform
from collections.abc import Hashable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path

import numpy as np

from unitroot import _core
from unitroot._base.files import replacing
from unitroot._engine import Columns

MOST_BYTES = 2**30
# Nothing else in the folder is ever removed.
_SUFFIX = ".unitroot-draws"


def place_of(key: Hashable) -> Path | None:
    """The file of these draws by this build, or None if none are to be kept."""
    folder = os.environ.get("UNITROOT_CACHE", "").strip()
    if folder.lower() == "off":
        return None
    from platformdirs import user_cache_dir

    with suppress(OSError, RuntimeError):  # there may be no home folder
        core = os.stat(_core.__file__)
        # Lanes without fused multiplication round otherwise.
        build = core.st_size, core.st_mtime_ns, platform.machine(), _core.uses_native_simd()
        pickler = pickle.Pickler(described := io.BytesIO())
        pickler.fast = True  # or equal keys would differ by which of their parts are one object
        pickler.dump((_core.__version__, np.__version__, build, key))
        name = blake2b(described.getbuffer(), digest_size=20).hexdigest()
        return Path(folder or user_cache_dir("unitroot"), name + _SUFFIX).expanduser()
    return None


def fetch(path: Path) -> Columns | None:
    """A zip file's checksums tell if it is damaged."""
    with suppress(Exception), np.load(io.BytesIO(path.read_bytes())) as stored:
        names = stored[path.stem].tolist()
        drawn = {name: stored[name] for name in names}
        with suppress(OSError):
            path.touch()
        return drawn
    return None


def keep(path: Path, drawn: Columns) -> None:
    """Those that were used longest ago make room."""
    if (size := sum(array.nbytes for array in drawn.values())) > MOST_BYTES // 4:
        return
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        _trim(path.parent, MOST_BYTES - size)
        with replacing(path) as temporary, open(temporary, "wb") as file:
            # Under the file's own name, the list tells that it is whole and the one that is meant.
            listed: Columns = {**drawn, path.stem: np.array([*drawn])}
            np.savez(file, **listed)


def _trim(folder: Path, room: int) -> None:
    files = []
    for entry in os.scandir(folder):
        if entry.name.endswith(_SUFFIX):
            with suppress(OSError):  # another process may be trimming too
                files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    for _, size, path in sorted(files, reverse=True):
        if (room := room - size) < 0:
            with suppress(OSError):
                os.unlink(path)
