"""qsearch's A* on a line, with its Rust core (argument `rust`) or as if that were not installed (`python`)."""

import sys
from collections.abc import Callable
from math import pi
from time import perf_counter
from types import ModuleType
from typing import cast

if sys.argv[1] != "rust":
    sys.modules["qsrs"] = cast(ModuleType, None)  # Importing it now raises ImportError.

import numpy as np
import qsearch
from protocol import CORES, THRESHOLD, Answer, Matrix, Task, gate, serve
from qsearch.assemblers import flatten_intermediate
from qsearch.parallelizers import MultiprocessingParallelizer

RUST = sys.argv[1] == "rust"
AS_U3: dict[str, Callable[..., tuple[float, ...]]] = {
    "U3": lambda *angles: angles,
    "Z": lambda angle: (0, 0, angle),
    "SX": lambda: (pi / 2, -pi / 2, pi / 2),
}


class TimedPool(MultiprocessingParallelizer):
    """qsearch forks a pool for each compilation. That is start-up, so its time is taken off."""

    seconds = 0.0

    def __init__(self, options: object) -> None:
        start = perf_counter()
        super().__init__(options)
        TimedPool.seconds = perf_counter() - start

    def done(self) -> None:
        start = perf_counter()
        super().done()
        TimedPool.seconds += perf_counter() - start


def solve(matrix: Matrix, qubits: int, task: Task) -> Answer:
    np.random.seed(task["seed"])
    options = qsearch.Options(
        target=matrix, threshold=THRESHOLD, num_tasks=CORES, parallelizer=TimedPool, verbosity=0, stdout_enabled=False
    )
    compiler = qsearch.SearchCompiler(options)
    solver = type(compiler.options.copy().solver).__name__
    if solver.endswith("Native") != RUST:
        raise RuntimeError(f"qsearch chose {solver} on its {sys.argv[1]} path.")
    start = perf_counter()
    result = compiler.compile()
    seconds = perf_counter() - start - TimedPool.seconds
    steps = flatten_intermediate(result["structure"].assemble(result["parameters"]))
    gates = [
        gate("U3", AS_U3[name](*params), place) if name in AS_U3 else gate(name, params, place)
        for _, name, params, place in steps
    ]
    return {"seconds": seconds, "gates": gates}


if __name__ == "__main__":
    serve(solve, ["qsearch", "qsrs"] if RUST else ["qsearch"], [{}])
