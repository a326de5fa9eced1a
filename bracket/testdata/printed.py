"""Write what Qiskit, Cirq, OpenFermion and pandas print into printed/.

Each file NAME.FORM.txt is a printout of the operator NAME. NAME.json holds its Pauli sum, as the library gives it.
"""

import json
import pathlib
from typing import Any, Sequence

import cirq
import openfermion
import pandas
from openfermion.config import DATA_DIRECTORY
from qiskit.quantum_info import SparsePauliOp

FOLDER = pathlib.Path(__file__).parent / "printed"


def save(name: str, terms: Sequence[tuple[Any, complex]], **forms: Any) -> None:
    """Each term is a coefficient after its pairs of a qubit and a letter."""
    strings = {" ".join(f"{letter}{qubit}" for qubit, letter in sorted(pairs)): c.real for pairs, c in terms}
    (FOLDER / f"{name}.json").write_text(json.dumps(strings, indent=1) + "\n")
    for form, printout in forms.items():
        (FOLDER / f"{name}.{form}.txt").write_text(str(printout).rstrip("\n") + "\n")


def from_qiskit() -> None:
    operator = SparsePauliOp.from_list([("III", -1.25), ("IXX", 0.123456), ("ZIY", -2e-5), ("IIZ", 1)])
    frame = pandas.DataFrame(operator.to_list(), columns=["label", "coeff"])
    real = frame.assign(coeff=operator.coeffs.real)
    save(
        "qiskit",
        [(zip(qubits, letters), c) for letters, qubits, c in operator.to_sparse_list()],
        repr=repr(operator),
        list=operator.to_list(),
        sparse=operator.to_sparse_list(),
        dict=dict(operator.to_list()),
        zip=list(zip(operator.paulis, operator.coeffs)),
        frame=frame,
        csv=frame.to_csv(),
        semicolons=real.to_csv(sep=";", decimal=",", index=False),
        json=real.to_json(orient="values"),
    )


def from_cirq(name: str, q: Sequence[Any]) -> None:
    operator = -1.25 + 0.123456789 * cirq.X(q[0]) * cirq.X(q[1]) - 2e-5 * cirq.Y(q[0]) * cirq.Z(q[2]) + cirq.Z(q[0])
    order = list(operator.qubits)
    save(
        name,
        [([(order.index(qubit), str(gate)) for qubit, gate in term.items()], term.coefficient) for term in operator],
        rounded=operator,
        repr=repr(operator),
        digits=f"{operator:.12f}",
        lines="\n".join(str(term) for term in operator),
        reprs=" + ".join(repr(term) for term in operator),
    )


def from_openfermion() -> None:
    molecule = openfermion.MolecularData(filename=f"{DATA_DIRECTORY}/H2_sto-3g_singlet_0.7414")
    fermions = openfermion.get_fermion_operator(molecule.get_molecular_hamiltonian())
    qubits = openfermion.jordan_wigner(fermions)
    save("h2", list(qubits.terms.items()), fermions=fermions, qubits=qubits)
    hubbard = openfermion.fermi_hubbard(3, 1, tunneling=1, coulomb=4, periodic=False)
    save("hubbard", list(openfermion.jordan_wigner(hubbard).terms.items()), fermions=hubbard)
    hop = openfermion.FermionOperator("3^ 0", 0.5 + 0.25j)
    hop += openfermion.hermitian_conjugated(hop)
    save("hop", list(openfermion.jordan_wigner(hop).terms.items()), fermions=hop)


if __name__ == "__main__":
    from_qiskit()
    from_cirq("line", cirq.LineQubit.range(3))
    from_cirq("grid", [cirq.GridQubit(1, 0), cirq.GridQubit(0, 10), cirq.GridQubit(0, 2)])
    from_cirq("named", [cirq.NamedQubit(name) for name in ("b", "a10", "a2")])
    from_openfermion()
