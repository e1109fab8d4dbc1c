"""What the peers' drivers share: a task on each line of standard input, an answer on each of standard output."""

import json
import os
import platform
import sys
from importlib.metadata import version

import numpy as np
from threadpoolctl import threadpool_info

CORES = int(os.environ["BENCH_CORES"])
THRESHOLD = 1e-10


def gate(name: str, params, qubits) -> dict:
    return {"name": name, "params": [float(p) for p in params], "qudits": [int(q) for q in qubits]}


def serve(solve, packages: list[str], warm_ups: list[dict]) -> None:
    """`solve(matrix, qubits, task)` returns the seconds it took and its gates. It is first warmed on a CZ."""
    for extra in warm_ups:
        solve(np.diag([1, 1, 1, -1]).astype(complex), 2, {"seed": 0, "edges": [[0, 1]], **extra})
    versions = {name: version(name) for name in [*packages, "numpy", "scipy"]}
    kernels = sorted({pool["architecture"] for pool in threadpool_info() if pool.get("architecture")})
    versions["Python"] = platform.python_version()
    if kernels:
        versions["BLAS kernel"] = "/".join(kernels)
    print("ready", json.dumps(versions), flush=True)
    for line in sys.stdin:
        task = json.loads(line)
        entries = np.array(task["matrix"], dtype=float)
        matrix = entries[..., 0] + 1j * entries[..., 1]
        print("answer", json.dumps(solve(matrix, len(matrix).bit_length() - 1, task)), flush=True)
