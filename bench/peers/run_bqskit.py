"""BQSKit's `compile` on one warm runtime, and its `instantiate`."""

import socket
import subprocess
import sys
from time import perf_counter

from bqskit import Circuit, MachineModel, compile
from bqskit.compiler import Compiler
from bqskit.ir.gates import CNOTGate, U3Gate
from bqskit.qis import UnitaryMatrix
from protocol import CORES, THRESHOLD, Answer, Matrix, Task, gate, serve


def start_runtime() -> Compiler:
    """The runtime that `Compiler()` starts, but on free ports: its usual ones may be another program's."""
    with socket.socket() as first, socket.socket() as second:
        for probe in (first, second):
            probe.bind(("127.0.0.1", 0))
        port, worker_port = first.getsockname()[1], second.getsockname()[1]
    call = f"start_attached_server({CORES}, port={port}, worker_port={worker_port}, num_blas_threads=1)"
    subprocess.Popen([sys.executable, "-c", f"from bqskit.runtime.attached import start_attached_server; {call}"])
    return Compiler("localhost", port)


def structure_circuit(qubits: int, structure: list[list[int]]) -> Circuit:
    circuit = Circuit(qubits)
    for qubit in range(qubits):
        circuit.append_gate(U3Gate(), qubit)
    for edge in structure:
        circuit.append_gate(CNOTGate(), edge)
        for qubit in edge:
            circuit.append_gate(U3Gate(), qubit)
    return circuit


def solve(matrix: Matrix, qubits: int, task: Task) -> Answer:
    target = UnitaryMatrix(matrix)
    if "structure" in task:
        circuit = structure_circuit(qubits, task["structure"])
        start = perf_counter()
        circuit.instantiate(target, seed=task["seed"])
    else:
        model = MachineModel(qubits, [tuple(edge) for edge in task["edges"]])
        start = perf_counter()
        circuit = compile(
            target,
            model,
            optimization_level=task["level"],
            max_synthesis_size=qubits,
            synthesis_epsilon=THRESHOLD,
            compiler=runtime,
            seed=task["seed"],
        )
    seconds = perf_counter() - start
    names = {U3Gate(): "U3", CNOTGate(): "CNOT"}
    return {"seconds": seconds, "gates": [gate(names.get(o.gate, o.gate.name), o.params, o.location) for o in circuit]}


if __name__ == "__main__":
    runtime = start_runtime()
    serve(solve, ["bqskit", "bqskitrs"], [{"level": 1}, {"level": 3}, {"structure": [[0, 1]]}])
