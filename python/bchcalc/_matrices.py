"""Matrices as operators. Qubit 0 is the first factor of a Kronecker product."""

import cmath
import math
import numbers
from collections.abc import Iterator
from typing import Any

import sympy

from ._program import Error

Entries = dict[tuple[int, int], Any]

# The entries of each Pauli matrix, by the row: its column, and the power of i.
LETTERS = {"I": ((0, 0), (1, 0)), "X": ((1, 0), (0, 0)), "Y": ((1, 3), (0, 1)), "Z": ((0, 0), (1, 2))}
# Sums of floats leave their last digits in doubt, and that noise would bring many more strings.
FLOAT_DIGITS = 15


def is_matrix(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        are_rows = bool(value) and all(isinstance(row, (list, tuple)) for row in value)
        return are_rows and all(isinstance(entry, (numbers.Number, sympy.Expr)) for row in value for entry in row)
    return len(getattr(value, "shape", ())) == 2


class PauliMatrix:
    """A matrix, which can be written in Pauli strings, and makes matrices of its own kind from those."""

    def __init__(self, matrix: Any) -> None:
        dense = next((getattr(matrix, name)() for name in ("toarray", "full", "to_numpy") if hasattr(matrix, name)), matrix)
        self.rows = dense.tolist() if hasattr(dense, "tolist") else dense
        size = len(self.rows)
        if size < 2 or size & (size - 1) or any(len(row) != size for row in self.rows):
            raise Error(f"an operator is a square matrix of the size 2, 4, 8, …, and this one has {size} rows "
                        f"of {max(map(len, self.rows), default=0)}; pad it with zeros")
        self.qubits = size.bit_length() - 1
        self.is_exact = any(not isinstance(entry, (int, float, complex)) for row in self.rows for entry in row)

    def terms(self) -> list[tuple[Any, list[str]]]:
        convert = sympy.sympify if self.is_exact else complex
        entries = {(i, j): convert(e) for i, row in enumerate(self.rows) for j, e in enumerate(row) if e != 0}
        terms = list(self.decompose(entries, 0))
        if self.is_exact:
            terms = [(sympy.expand(c), letters) for c, letters in terms]
        elif not all(map(cmath.isfinite, entries.values())):
            raise Error("an entry of the matrix is not a finite number")
        elif entries:
            places = FLOAT_DIGITS - 1 - math.floor(math.log10(max(float(abs(entry)) for entry in entries.values())))
            terms = [(complex(round(c.real, places), round(c.imag, places)), letters) for c, letters in terms]
        return [(c, letters) for c, letters in terms if c != 0]

    def decompose(self, entries: Entries, qubit: int) -> Iterator[tuple[Any, list[str]]]:
        """Cut the matrix into four blocks, and take the trace with each letter on the first qubit."""
        if qubit == self.qubits:
            yield entries[0, 0], []
            return
        half, unit = 1 << (self.qubits - 1 - qubit), sympy.I if self.is_exact else 1j
        for letter, rows in LETTERS.items():
            factors = [(-unit) ** power / 2 for _, power in rows]
            traced: Entries = {}
            for (i, j), entry in entries.items():
                if rows[i // half][0] == j // half:
                    traced[i % half, j % half] = traced.get((i % half, j % half), 0) + factors[i // half] * entry
            traced = {place: entry for place, entry in traced.items() if entry != 0}
            for c, letters in self.decompose(traced, qubit + 1) if traced else ():
                yield c, letters if letter == "I" else [f"{letter}{qubit}", *letters]

    def build(self, sums: dict[str, Any], is_exact: bool) -> Any:
        """Return a SymPy matrix if the input or a coefficient needs one, and else an array."""
        is_exact, size = is_exact or not all(c.is_number for c in sums.values()), len(self.rows)
        rows: list[list[Any]] = [[0] * size for _ in range(size)]
        for string, c in sums.items():
            letters = {int(letter[1:]): letter[0] for letter in string.split()}
            if max(letters, default=0) >= self.qubits:
                raise Error(f"the string {string} does not fit a matrix of the size {size}; read the result's json")
            values = [c * sympy.I**power if is_exact else complex(c) * 1j**power for power in range(4)]
            for i in range(size):
                j, power = i, 0
                for qubit, letter in letters.items():
                    shift = self.qubits - 1 - qubit
                    column, turn = LETTERS[letter][i >> shift & 1]
                    j, power = j & ~(1 << shift) | column << shift, power + turn
                rows[i][j] += values[power % 4]
        if is_exact:
            return sympy.Matrix(rows)
        import numpy

        return numpy.array(rows, complex)
