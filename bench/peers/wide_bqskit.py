"""BQSKit's `compile` of a circuit at level 1, on all pairs and one warm runtime."""

from time import perf_counter

from bqskit import compile
from bqskit.ir.lang.qasm2 import OPENQASM2Language
from protocol import THRESHOLD
from qiskit import QuantumCircuit, qasm2
from run_bqskit import start_runtime
from wide import Compiled, Task, serve_circuits


def solve(original: QuantumCircuit, task: Task) -> Compiled:
    circuit = OPENQASM2Language().decode(qasm2.dumps(original))
    start = perf_counter()
    result, initial, final = compile(
        circuit,
        optimization_level=1,
        synthesis_epsilon=THRESHOLD,
        compiler=runtime,
        seed=task["seed"],
        with_mapping=True,
    )
    seconds = perf_counter() - start
    return {"seconds": seconds, "compiled": result.to("qasm"), "initial_layout": [*initial], "final_layout": [*final]}


if __name__ == "__main__":
    runtime = start_runtime()
    serve_circuits(solve, ["bqskit", "bqskitrs"])
