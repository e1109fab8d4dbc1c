"""pytket's `FullPeepholeOptimise`, with every qubit kept on its wire."""

from time import perf_counter

from pytket import OpType
from pytket.passes import AutoRebase, FullPeepholeOptimise
from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str
from qiskit import QuantumCircuit, qasm2
from wide import Compiled, Task, serve_circuits


def solve(original: QuantumCircuit, _: Task) -> Compiled:
    circuit = circuit_from_qasm_str(qasm2.dumps(original))
    start = perf_counter()
    FullPeepholeOptimise(allow_swaps=False).apply(circuit)
    seconds = perf_counter() - start
    AutoRebase({OpType.CX, OpType.U3}).apply(circuit)
    return {"seconds": seconds, "compiled": circuit_to_qasm_str(circuit)}


if __name__ == "__main__":
    serve_circuits(solve, ["pytket"])
