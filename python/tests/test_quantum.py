import unittest

import cirq
import numpy
import openfermion
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp

import bchcalc


class QuantumTest(unittest.TestCase):
    def check_effective_hamiltonian(self, a, b, matrix):
        """The step's logarithm must be the series, in the type that went in."""
        h, series = 0.01, bchcalc.modified("strang", operator=[a, b], order=4).hamiltonian
        self.assertTrue(all(type(power) is type(a) for power in series))
        half = scipy.linalg.expm(-0.5j * h * matrix(a))
        logarithm = scipy.linalg.logm(half @ scipy.linalg.expm(-1j * h * matrix(b)) @ half) / (-1j * h)
        numpy.testing.assert_allclose(sum(h**k * matrix(series[k]) for k in (0, 2, 4)), logarithm, atol=1e-10)

    def test_qiskit(self):
        a, b = SparsePauliOp(["IXYI", "IIIZ", "IIII"], [0.5, -1.25, 2]), SparsePauliOp(["IZIX", "IIXX"], [1e-1, 0.7])
        self.check_effective_hamiltonian(a, b, SparsePauliOp.to_matrix)

    def test_circuit_declares_idle_qubits(self):
        circuit = bchcalc.run("strang", operator=SparsePauliOp(["IIXX", "IIZI"]), steps=1, format="qasm")
        self.assertIn("qubit[4] q;", str(circuit))

    def test_openfermion(self):
        def matrix(operator):
            return openfermion.get_sparse_operator(operator, 3).toarray()

        qubit, fermion = openfermion.QubitOperator, openfermion.FermionOperator
        self.check_effective_hamiltonian(qubit("X0 Y2", 0.3) + qubit("Z1"), qubit("Z0 X1", -1.5), matrix)
        hopping = fermion("0^ 2", 0.5 + 0.25j) + fermion("2^ 0", 0.5 - 0.25j)
        self.check_effective_hamiltonian(hopping, fermion("0^ 0 1^ 1", 2.0) + fermion("", 0.5), matrix)

    def test_count_for_a_hubbard_chain(self):
        hubbard = openfermion.fermi_hubbard(2, 1, 1.0, 4.0, periodic=False)
        bound = bchcalc.modified("suzuki4", operator=hubbard, split="groups", time=2, tolerance=1e-4).bound
        self.assertTrue(1 < bound.needed <= bound.steps < 3 * bound.needed)

    def test_other_types_are_refused(self):
        with self.assertRaisesRegex(bchcalc.Error, "BosonOperator"):
            bchcalc.modified("strang", operator=[openfermion.BosonOperator("0^ 0"), openfermion.QubitOperator("X0")])

    def test_cirq(self):
        for a, b, c in cirq.LineQubit.range(3), cirq.GridQubit.rect(1, 3, top=2), map(cirq.NamedQubit, ["q10", "q2", "r"]):
            first, second = 0.123456789 * cirq.X(a) * cirq.Y(c) + cirq.Z(b), cirq.Z(a) * cirq.X(b) - 1e-4 * cirq.X(c)
            self.check_effective_hamiltonian(first, second, lambda operator: operator.matrix([a, b, c]))

    def test_matrices(self):
        a, b = (m + m.conj().T for m in numpy.random.default_rng(1).uniform(-0.3, 0.3, (2, 8, 8, 2)) @ [1, 1j])
        self.check_effective_hamiltonian(a, b, lambda operator: operator)
