"""What a type checker, and so an editor, knows of a user's program."""

import os
from pathlib import Path

from mypy import api
from unitroot._engine.registry import TESTS

# With warn_unused_ignores, a line that is ignored must be an error of that kind.
PROGRAM = """
from typing import assert_type

import numpy as np
import unitroot as ur
from numpy.typing import NDArray

Figure = float | NDArray[np.float64]
y = np.zeros((50, 3))
result = ur.adf(y, "ct", lags=1, seed=3)
assert_type(result.pvalue, Figure)
assert_type(result[0].half_life, Figure)
assert_type(result.lags, int | NDArray[np.int64])
assert_type(ur.rolling(ur.adf, y, 20).half_life, Figure)
assert_type(ur.gsadf(y).episodes, ur.Table)
assert_type(ur.pooled.ips(y).t_bar, float)
assert_type(ur.diagnostics(y).arch.pvalue, Figure)
assert_type(ur.integration_order(y).order, int | NDArray[np.int64])
assert_type(ur.inttest(y).statistic, NDArray[np.float64])
assert_type(ur.adf(data=y).compute().stderr, Figure)
general: ur.Result = result

result.half_lfie  # type: ignore[attr-defined]
ur.kpss(y).half_life  # type: ignore[attr-defined]
ur.pooled.hadri(y).t_bar  # type: ignore[attr-defined]
ur.inttest(y).intorder  # type: ignore[attr-defined]
ur.adf(y, lags="aicc")  # type: ignore[arg-type]
ur.expr.adf("y", "ct", order_by="date")
ur.expr.adf("y", lags="aicc")  # type: ignore[call-overload]
ur.expr.afd("y")  # type: ignore[attr-defined]
ur.adf(y, sead=1)  # type: ignore[call-arg]
ur.adf(y, inference="exact")  # type: ignore[arg-type]
"""


def test_mypy_knows_each_tests_fields(tmp_path, monkeypatch):
    every = [
        f"ur.{name}(y{'' if test.has_defaults else ', 2'}).{field}"
        for name, test in TESTS.items()
        for field in test.about.fields
    ]
    assert len(every) > 30
    (tmp_path / "program.py").write_text(PROGRAM + "\n".join(every), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MYPYPATH", str(Path(__file__).parents[2] / "python"))
    # The optional packages take most of a minute to read, and no public type comes from them.
    skipped = "[mypy]\n[mypy-dask.*,matplotlib.*,pandas.*,polars.*]\nfollow_imports = skip\n"
    (tmp_path / "mypy.ini").write_text(skipped)
    flags = ["--strict", "--follow-imports=silent", f"--cache-dir={os.devnull}"]
    said, _, status = api.run([*flags, "program.py"])
    assert status == 0, said
