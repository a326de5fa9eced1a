"""Matrices and the operators of Qiskit, OpenFermion and Cirq, in and out. No library is imported that the caller has not."""

import numbers
import os
import sys
from collections.abc import Iterator, Mapping, ValuesView
from typing import Any, Optional

import sympy

from ._matrices import PauliMatrix, is_matrix
from ._names import Names
from ._program import Error
from ._writing import formula


def kind(value: Any) -> Optional[str]:
    known = {"SparsePauliOp", "QubitOperator", "FermionOperator", "PauliSum", "PauliString", "PauliMatrix"}
    return next((base.__name__ for base in type(value).__mro__ if base.__name__ in known), None)


def is_of_cirq(value: Any) -> bool:
    return kind(value) in ("PauliSum", "PauliString")


def prepare(given: Any, names: Names) -> Any:
    """Return the value of the keyword operator with its matrices marked, and number Cirq's qubits once for all terms."""
    is_collection = isinstance(given, (Mapping, list, tuple, Iterator, ValuesView)) or len(getattr(given, "shape", ())) == 3
    is_one = kind(given) or is_matrix(given) or not is_collection
    items = [given] if is_one else list(given.values() if isinstance(given, Mapping) else given)
    items = [PauliMatrix(item) if not kind(item) and is_matrix(item) else item for item in items]
    for item in items:
        if not kind(item) and not isinstance(item, (str, os.PathLike, numbers.Number, sympy.Basic)):
            raise Error(f"a {type(item).__name__} cannot be an operator; convert it to a matrix, a SparsePauliOp, "
                        "a QubitOperator, a FermionOperator or a PauliSum")
    if len({item.qubits for item in items if isinstance(item, PauliMatrix)}) > 1:
        raise Error("the matrices of the operators differ in size")
    if {"PauliMatrix", "SparsePauliOp"} <= set(map(kind, items)):
        raise Error("Qiskit's matrices order the qubits the other way; give all operators as matrices, or none")
    qubits = sorted({qubit for item in items if is_of_cirq(item) for qubit in item.qubits})
    are_numbered = all(type(qubit).__name__ == "LineQubit" and qubit.x >= 0 for qubit in qubits)
    names.qubits = {qubit.x if are_numbered else i: qubit for i, qubit in enumerate(qubits)}
    return items[0] if is_one else dict(zip(given, items)) if isinstance(given, Mapping) else items


def text(operator: Any, names: Names) -> str:
    """Write the terms in their order, with all their digits."""
    if kind(operator) == "FermionOperator":
        if not all(isinstance(c, (int, float, complex)) or getattr(c, "is_number", True) for c in operator.terms.values()):
            return text(sys.modules["openfermion"].jordan_wigner(operator), names)
        return " +\n".join(
            f"{complex(c) if complex(c).imag else complex(c).real} [{' '.join(str(mode) + '^' * raises for mode, raises in ladder)}]"
            for ladder, c in operator.terms.items()
        )
    if kind(operator) == "QubitOperator":
        terms = [(c, [f"{letter}{site}" for site, letter in string]) for string, c in operator.terms.items()]
    elif is_of_cirq(operator):
        sites = {qubit: site for site, qubit in names.qubits.items()}
        strings = operator if kind(operator) == "PauliSum" else [operator]
        terms = [(s.coefficient, [f"{letter}{sites[qubit]}" for qubit, letter in s.items()]) for s in strings]
    elif isinstance(operator, PauliMatrix):
        terms = operator.terms()
        if terms:
            terms[0][1].append(f"I{operator.qubits - 1}")
    else:
        terms = [
            (c.sympify() if hasattr(c, "sympify") else c, [f"{letter}{site}" for site, letter in enumerate(reversed(label)) if letter != "I"])
            for label, c in operator.to_list()
        ]
        if terms:  # an identity on the last qubit gives the width of the register
            terms[0][1].append(f"I{operator.num_qubits - 1}")
    return " + ".join(f"({formula(c, names)})*{' '.join(letters) or 1}" for c, letters in terms) or "0"


def build(terms: list[tuple[str, Any]], likes: list[Any], names: Names) -> Any:
    """Return a sum of strings such as "X0 Y1" in the type of the caller's operators, or else in SymPy."""
    if not likes:
        return sympy.Add(*[sympy.Mul(c, *[sympy.Symbol(letter, commutative=False) for letter in string.split()]) for string, c in terms])
    like, sums = likes[0], dict[str, Any]()
    for string, c in terms:
        sums[string] = sums.get(string, 0) + c
    if isinstance(like, PauliMatrix):
        return like.build(sums, any(getattr(other, "is_exact", False) for other in likes))
    values = {string: (float(c) if c.is_real else complex(c)) if c.is_number else c for string, c in sums.items()}
    if kind(like) == "SparsePauliOp":
        if not all(c.is_number for c in sums.values()):
            raise Error("a SparsePauliOp cannot hold SymPy's symbols; give them values with set, or read the result's json")
        listed = [("".join(letter[0] for letter in s.split()), [int(letter[1:]) for letter in s.split()], c) for s, c in values.items()]
        return type(like).from_sparse_list(listed or [("", [], 0)], max(getattr(other, "num_qubits", 0) for other in likes))
    if is_of_cirq(like):
        cirq = sys.modules["cirq"]
        if any(symbol != sympy.Symbol(symbol.name) for c in sums.values() for symbol in c.free_symbols):
            raise Error("a PauliSum cannot hold symbols with assumptions; drop those, or read the result's json")
        sites = {int(letter[1:]) for string in values for letter in string.split()}
        qubits = {site: cirq.LineQubit(site) for site in sites} | names.qubits
        return cirq.PauliSum.from_pauli_strings([
            cirq.PauliString({qubits[int(letter[1:])]: letter[0] for letter in string.split()}, coefficient=c)
            for string, c in values.items()
        ])
    openfermion = sys.modules["openfermion"]
    result = openfermion.QubitOperator()
    result.terms = {tuple((int(letter[1:]), letter[0]) for letter in string.split()): c for string, c in values.items()}
    if kind(like) == "QubitOperator":
        return result
    # OpenFermion drops what is below 1e-8 as it adds, so it converts a multiple.
    size = max([abs(c) for c in values.values() if isinstance(c, (float, complex))], default=1) / 2**20
    return openfermion.normal_ordered(openfermion.reverse_jordan_wigner(result / size)) * size
