"""What a new process waits for: the import, and a first result, beside NumPy's import.

    python benches/importing.py

Each statement is timed inside a new interpreter, with its bytecode already compiled.
"""

import os
import subprocess
import sys
import tempfile

from timing import figure, print_table

ROUNDS = 15
SERIES = "import numpy as np; y = np.sin(np.arange(200.0) ** 2); import unitroot as ur"
STATEMENTS = {
    "import numpy": "import numpy",
    "import unitroot": "import unitroot",
    "both": "import numpy, unitroot",
    "both, and a first kpss": f"{SERIES}; ur.kpss(y)",
    "both, and a first integration_order": f"{SERIES}; ur.integration_order(y)",
    "from unitroot import *": "from unitroot import *",
}
TIMED = "from time import perf_counter as now; start = now(); {}; print(now() - start)"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}

        def seconds(statement: str) -> float:
            command = [sys.executable, "-c", TIMED.format(statement)]
            return float(subprocess.check_output(command, env=settings))

        rounds = [[seconds(statement) for statement in STATEMENTS.values()] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    rows = [
        [name, figure(own * 1e3), figure(own / best[0])]
        for name, own in zip(STATEMENTS, best, strict=True)
    ]
    print_table("A new process", ["Job", "ms", "Times NumPy's import"], rows)


if __name__ == "__main__":
    main()
