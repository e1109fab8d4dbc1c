"""What the peers' drivers share: a task on each line of standard input, an answer on each of standard output."""

import json
import os
import platform
import sys
from collections.abc import Callable, Iterable
from importlib.metadata import version
from typing import NotRequired, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_info

CORES = int(os.environ["BENCH_CORES"])
THRESHOLD = 1e-10

Matrix = NDArray[np.complex128]
Request = TypeVar("Request")


class Task(TypedDict, total=False):
    matrix: list[list[list[float]]]
    seed: int
    edges: list[list[int]]
    level: int
    structure: list[list[int]]


class Gate(TypedDict):
    name: str
    params: list[float]
    qudits: list[int]


class Answer(TypedDict):
    seconds: float
    gates: list[Gate]
    outputs: NotRequired[list[int]]


def gate(name: str, params: Iterable[float], qubits: Iterable[int]) -> Gate:
    return {"name": name, "params": [float(p) for p in params], "qudits": [int(q) for q in qubits]}


def answer_lines(answer: Callable[[Request], object], packages: list[str]) -> None:
    versions = {name: version(name) for name in [*packages, "numpy", "scipy"]}
    kernels = sorted({pool["architecture"] for pool in threadpool_info() if pool.get("architecture")})
    versions["Python"] = platform.python_version()
    if kernels:
        versions["BLAS kernel"] = "/".join(kernels)
    print("ready", json.dumps(versions), flush=True)
    for line in sys.stdin:
        print("answer", json.dumps(answer(json.loads(line))), flush=True)


def serve(solve: Callable[[Matrix, int, Task], Answer], packages: list[str], warm_ups: list[Task]) -> None:
    """`solve(matrix, qubits, task)` is first warmed on a CZ."""

    def answer(task: Task) -> Answer:
        entries = np.array(task["matrix"], dtype=float)
        matrix = entries[..., 0] + 1j * entries[..., 1]
        return solve(matrix, len(matrix).bit_length() - 1, task)

    for extra in warm_ups:
        solve(np.diag([1, 1, 1, -1]).astype(complex), 2, {"seed": 0, "edges": [[0, 1]], **extra})
    answer_lines(answer, packages)
