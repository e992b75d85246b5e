"""Install the package in an empty environment outside the checkout, and use it there.

Run it with a Python that has maturin, such as the one that `make build` sets up.
"""

import argparse
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROBE = ROOT / "tools" / "probe_install.py"
SDIST_HOLDS = {"Cargo.lock", "Cargo.toml", "PKG-INFO", "README.md", "pyproject.toml"}
SDIST_HOLDS |= {"benches", "python", "src"}


def run(*command, cwd=ROOT, **settings):
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True, **settings)


def built(kind, folder):
    """What to give pip."""
    maturin = [sys.executable, "-m", "maturin"]
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    if kind == "sdist":
        run(*maturin, "sdist", "--out", folder)
        (sdist,) = folder.glob("*.tar.gz")
        with tarfile.open(sdist) as archive:
            held = {name.split("/")[1] for name in archive.getnames()}
        assert held == SDIST_HOLDS, f"missing or needless in the sdist: {held ^ SDIST_HOLDS}"
        return sdist
    if kind == "wheel":
        run(*maturin, "build", "--release", "--locked", "-i", sys.executable, "--out", folder)
        (wheel,) = folder.glob("*.whl")
        return wheel
    return Path(kind).resolve(strict=True)


def oldest_versions():
    """Each dependency, the extras' too, at the lowest version that pyproject.toml allows."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return [need.replace(">=", "==") for group in groups for need in group if ">=" in need]


def shipped_files():
    """All files of the package but the compiled ones."""
    package = ROOT / "python" / "unitroot"
    files = (path for path in package.rglob("*") if path.is_file())
    compiled = {".pyc", ".so", ".pyd", ".pdb"}
    return [path.relative_to(package) for path in files if path.suffix not in compiled]


def check(source, folder, oldest, cpu):
    run(sys.executable, "-m", "venv", "--without-pip", folder / "env")
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    install = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet"]
    pins = oldest_versions() if oldest else []
    constraints = folder / "constraints.txt"
    constraints.write_text(re.sub(r"\[.*\]", "", "\n".join(pins)), encoding="utf-8")
    run(*install, "--constraint", constraints, built(source, folder))

    empty = folder / "empty"
    empty.mkdir()
    probe = [python, "-I", PROBE]
    run(*probe, "use", ROOT / "README.md", *shipped_files(), cwd=empty)
    if cpu:
        run(*install, "polars[rtcompat]")  # the usual build of Polars needs AVX2
        native, emulated = (
            run(*prefix, *probe, "figures", cwd=empty, stdout=subprocess.PIPE).stdout.splitlines()
            for prefix in ([], ["qemu-x86_64", "-cpu", cpu])
        )
        assert emulated[0] == b"native SIMD: False", emulated[0]
        print(f"{len(native) - 1} lines of figures; here, {native[0].decode()}")
        unequal = [pair for pair in zip(native[1:], emulated[1:], strict=True) if len({*pair}) > 1]
        assert not unequal, unequal[:5]
    if oldest:
        run(*install, "--constraint", constraints, "--group", "test", *pins)
        run(python, "-m", "pytest", "-q", "-p", "no:cacheprovider")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help='"wheel", "sdist", "git" (the last commit) or a built file')
    parser.add_argument(
        "--oldest", action="store_true", help="run all tests with the oldest dependencies allowed"
    )
    parser.add_argument(
        "--cpu", help="compare results under qemu-user with a processor that lacks AVX2: Nehalem"
    )
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        check(flags.source, Path(folder), flags.oldest, flags.cpu)
    print(f"{flags.source}: installs and works")


if __name__ == "__main__":
    main()
