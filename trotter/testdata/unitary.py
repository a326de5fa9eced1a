"""Reads a JSON list of OpenQASM 3 programs, and prints the unitary of each and the rounds of its loops.

Qiskit's own parser checks a whole program, but builds no circuit from a loop or a global phase.
So those two are cut out here, and Qiskit multiplies the gates between them.
"""

import json
import re
import sys
import warnings

import numpy
from qiskit.exceptions import ExperimentalWarning
from qiskit.qasm3 import QASM3ImporterError, loads_experimental
from qiskit.quantum_info import Operator

LOOP = re.compile(r"for int \w+ in \[(\d+):(\d+)\] \{(.*?)\}", re.DOTALL)
PHASE = re.compile(r"gphase\((.*)\);")
NOT_BUILT = re.compile(r"not yet handled during OpenQASM 3 import: (ForStmt|GPhaseCall)")


def check(source: str) -> None:
    """Raises an error unless the syntax, the names and the types are right."""
    try:
        loads_experimental(source)
    except QASM3ImporterError as error:
        if not NOT_BUILT.search(str(error)):
            raise


def unitary(header: str, gates: str) -> Operator:
    phase = sum(float(angle) for angle in PHASE.findall(gates))
    return Operator(loads_experimental(header + PHASE.sub("", gates))) * numpy.exp(1j * phase)


def describe(source: str) -> dict[str, object]:
    check(source)
    start, register, rest = source.partition(" q;")
    header = start + register
    product, rounds = unitary(header, ""), []
    while loop := LOOP.search(rest):
        first, last, body = loop.groups()
        rounds.append(int(last) - int(first) + 1)  # in OpenQASM, a range includes both ends
        product = unitary(header, body).power(rounds[-1]) @ unitary(header, rest[: loop.start()]) @ product
        rest = rest[loop.end() :]
    entries = (unitary(header, rest) @ product).data.flatten()
    return {"real": entries.real.tolist(), "imaginary": entries.imag.tolist(), "rounds": rounds}


warnings.simplefilter("ignore", ExperimentalWarning)
json.dump([describe(source) for source in json.load(sys.stdin)], sys.stdout)
