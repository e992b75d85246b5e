"""What check_install.py runs inside a plain installation, in an empty folder."""

import csv
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import numpy as np
import unitroot as ur
from unitroot import _core
from unitroot._engine.registry import of_one_series

PACKAGE = Path(ur.__file__).parent
DATA = PACKAGE / "_datasets" / "nelson_plosser.csv"


def command(*arguments):
    program = shutil.which("unitroot", path=sysconfig.get_path("scripts"))
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def check_files(expected):
    assert PACKAGE.is_relative_to(sys.prefix), f"{PACKAGE} is not the installed package"
    assert "-abi3-" in metadata.distribution("unitroot").read_text("WHEEL")
    missing = [name for name in expected if not (PACKAGE / name).is_file()]
    assert not missing, f"not shipped: {missing}"


def check_readme(readme):
    example = re.search(
        r"^```python\n(.*?)^```", readme.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    assert example, "the README has no Python example"
    subprocess.run([sys.executable, "-I", "-c", example[1]], check=True, stdout=subprocess.DEVNULL)


def check_command():
    done = command("adf", DATA, "--log", "--trend", "ct", "--lags", "1", "--format", "csv")
    assert done.returncode == 0, done.stderr
    rows = {row["series"]: row for row in csv.DictReader(done.stdout.splitlines())}
    assert len(rows) == 14
    assert round(float(rows["real_gnp_per_capita"]["statistic"]), 3) == -3.045


def check_missing_extras():
    result = ur.adf(ur.datasets.nelson_plosser())
    for extra, call in {"pandas": result.to_pandas, "plot": result.plot}.items():
        try:
            call()
        except ImportError as error:
            said = str(error)
        else:
            said = "it worked without the extra"
        assert f'pip install ".[{extra}]"' in said, said
    # The first bytes of an old Excel workbook.
    Path("book.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504))
    calls = {"excel": ["adf", "book.xls"], "plot": ["report", DATA, "--output", "report.html"]}
    for extra, arguments in calls.items():
        done = command(*arguments)
        assert done.returncode == 2, done.stderr
        assert f'pip install ".[{extra}]"' in done.stderr, done.stderr


def print_figures():
    """Every test's table, on data that do not depend on the processor, to nine digits."""
    print(f"native SIMD: {_core.uses_native_simd()}")
    walks = np.random.default_rng(0).integers(-1000, 1001, (80, 11)).cumsum(axis=0) / 7
    results = [ur.pooled.ips(walks, reps=99), ur.cointegration_pairs(walks[:, :3])]
    results += [ur.adf(walks, inference="bootstrap", reps=99), ur.kpss(ur.read(DATA))]
    for test in of_one_series().values():
        required = {key: 4 for key in ("k", "period") if key in test.options}
        results.append(test.function(walks, reps=99, **required))
    for result in results:
        print(re.sub(r"-?\d+\.\d+(e-?\d+)?", lambda n: f"{float(n[0]):.9g}", result.to_csv()))


if __name__ == "__main__":
    if sys.argv[1] == "figures":
        print_figures()
    else:
        check_files(sys.argv[3:])
        check_readme(Path(sys.argv[2]))
        check_command()
        check_missing_extras()
