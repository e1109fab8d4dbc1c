"""Sends a Qiskit circuit to Gatewright and gets an equal one back, with fewer CNOTs.

Start the service with `npm start`, then: python examples/qiskit_round_trip.py [http://127.0.0.1:3000]
"""

import json
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import Operator

SERVER = sys.argv[1].rstrip("/") if len(sys.argv) > 1 else "http://127.0.0.1:3000"


def call(path: str, body: object = None) -> str:
    data = None if body is None else json.dumps(body).encode()
    try:
        with urlopen(Request(SERVER + path, data, {"Content-Type": "application/json"})) as reply:
            return str(reply.read(), "utf-8")
    except HTTPError as error:
        raise RuntimeError(error.read().decode()) from None


def synthesise(circuit: QuantumCircuit, **options: object) -> QuantumCircuit:
    """An equal circuit, up to global phase."""
    compilation = json.loads(call("/compilations", {"target": {"qasm": qasm2.dumps(circuit)}, "options": options}))
    path = f"/compilations/{compilation['id']}"
    while json.loads(call(f"{path}/status?wait=30"))["status"] in ("queued", "running"):
        pass
    result = json.loads(call(f"{path}/result"))
    if not result["converged"]:
        raise RuntimeError(f"No equal circuit was found: {result['stop_reason']}, at distance {result['distance']}")
    return qasm2.loads(call(f"{path}/assembly"))


if __name__ == "__main__":
    original = QuantumCircuit(3)
    original.h(0)
    original.cswap(0, 1, 2)
    original.cp(0.3, 1, 2)

    shorter = synthesise(original, gateset={"topology": "all"}, timeout=60)

    before = transpile(original, basis_gates=["u", "cx"], optimization_level=0)
    print(f"CNOTs: {before.count_ops()['cx']} -> {shorter.count_ops()['cx']}")
    print("Equal:", Operator(shorter).equiv(Operator(original), atol=1e-4))
