"""Runs programs with fences in the real toolkits. Reads a JSON list of cases on stdin.

For each it prints the barriers and the gates without a definition, and after one shot the bits that are set.
"""

import cirq
import pyquil
from load import QISKIT_READERS, answer, run_script
from pyquil.pyqvm import PyQVM
from pyquil.quilbase import Fence, Gate, Measurement, ResetQubit
from pyquil.simulation.matrices import QUANTUM_GATES
from qiskit import transpile
from qiskit_aer import AerSimulator

AER = AerSimulator(max_parallel_threads=1)


def run_qiskit(case):
    circuit = QISKIT_READERS[case["reader"]](case["text"])
    unknown = [
        [item.name, [circuit.find_bit(qubit).index for qubit in item.qubits], [float(param) for param in item.params]]
        for item in circuit.data
        if item.name == "barrier" or (item.operation.__class__.__name__ == "Gate" and item.operation.definition is None)
    ]
    if not case["shots"]:
        return {"unknown": unknown}
    plain = transpile(circuit, basis_gates=["u", "cx", "if_else", "reset"], optimization_level=0)
    [memory] = AER.run(plain, shots=1).result().data()["counts"]
    places = [circuit.find_bit(bit).registers[0] for bit in circuit.clbits]
    ones = [f"{register.name}[{place}]" for i, (register, place) in enumerate(places) if int(memory, 16) >> i & 1]
    return {"ones": sorted(ones)}


def run_cirq(case):
    circuit = run_script(case["text"])["circuit"]
    if case["shots"]:
        records = cirq.Simulator().run(circuit).records
        return {"ones": sorted("[".join(key.rsplit("_", 1)) + "]" for key in records if records[key][0, -1, 0])}
    unknown = []
    for item in circuit.all_operations():
        qubits = [qubit.x for qubit in item.qubits]
        if "barrier" in item.tags:
            unknown.append(["barrier", qubits, []])
        elif item.gate.__class__.__name__ == "Opaque":
            unknown.append([item.gate.name, qubits, item.gate.params])
    return {"unknown": unknown}


class Machine(PyQVM):
    """pyQuil's own machine, with the three instructions that it reads but does not run."""

    def transition(self):
        item = self.program[self.program_counter]
        if isinstance(item, ResetQubit):
            if self.wf_simulator.do_measurement(item.qubit.index):
                self.wf_simulator.do_gate(pyquil.gates.X(item.qubit))
        elif isinstance(item, Measurement) and item.classical_reg is None:
            self.wf_simulator.do_measurement(item.qubit.index)
        elif not isinstance(item, Fence):
            return super().transition()
        self.program_counter += 1
        return self.program_counter == len(self.program)


def run_quil(case):
    program = pyquil.Program(case["text"])
    if case["shots"]:
        ram = Machine(n_qubits=4).execute(program).ram
        return {"ones": sorted(f"{name}[{i}]" for name in ram for i, value in enumerate(ram[name]) if value)}
    unknown = []
    for item in program.instructions:
        if isinstance(item, Fence):
            unknown.append(["barrier", [qubit.index for qubit in item.qubits], []])
        elif isinstance(item, Gate) and item.name not in QUANTUM_GATES:
            unknown.append([item.name, item.get_qubit_indices(), [complex(param).real for param in item.params]])
    return {"unknown": unknown}


answer({**dict.fromkeys(QISKIT_READERS, run_qiskit), "cirq": run_cirq, "pyquil": run_quil})
