"""Compares bchcalc's count of suzuki4 steps with the published commutator bounds, recomputed with true spectral norms.

The bound is the theorem of Schubert and Mendl (2023). On two terms its factors are those that Childs, Su,
Tran, Wiebe and Zhu (2021) give for this scheme, which is checked. Needs NumPy, and bchcalc on the path.
"""

import collections
import functools
import json
import math
import pathlib
import subprocess
from typing import Any

import numpy

ORDER = 4
CHILDS = [0.0046, 0.0047, 0.0057, 0.0074, 0.0097, 0.0097, 0.0173, 0.0284]
PAULI = {"I": numpy.eye(2), "X": numpy.array([[0, 1], [1, 0]]), "Y": numpy.array([[0, -1j], [1j, 0]]), "Z": numpy.diag([1, -1])}
Word = tuple[int, ...]


def bchcalc(*arguments: str) -> Any:
    return json.loads(subprocess.check_output(["bchcalc", *arguments, "--format=json"]))


def suzuki(terms: int) -> list[tuple[int, float]]:
    outer, stages = 1 / (4 - 4 ** (1 / 3)), list[tuple[int, float]]()
    for step in outer, outer, 1 - 4 * outer, outer, outer:
        for term in [*range(terms), *reversed(range(terms))]:
            stages.append((term, step / 2 + (stages.pop()[1] if stages and stages[-1][0] == term else 0)))
    return stages


def factors(terms: int) -> dict[Word, float]:
    """Return the factor of each nested commutator, whose terms are listed from the innermost."""
    stages, total = suzuki(terms), collections.defaultdict[Word, float](float)
    middle = (len(stages) + 1) // 2
    for side in range(middle), reversed(range(middle, len(stages))):
        words = collections.defaultdict[Word, float](float)
        for j in side:
            term, weight = stages[j]
            earlier = {(other,): abs(sum(w for t, w in stages[:j] if t == other)) for other in range(terms) if other != term}
            for word, factor in [*words.items(), *earlier.items()]:
                for q in range(1, ORDER + 2 - len(word)):
                    words[word + (term,) * q] += factor * abs(weight) ** q / math.factorial(q)
        for word, factor in words.items():
            if len(word) == ORDER + 1:
                total[(*sorted(word[:2]), *word[2:])] += factor / (ORDER + 1)
    return total


def matrix(operator: str, qubits: int) -> Any:
    total = numpy.zeros((2**qubits, 2**qubits), complex)
    for term in bchcalc("bracket", "H", "--operator", operator)["terms"]:
        letters = {int(letter[1:]): letter[0] for letter in term["pauli"].split()}
        numerator, _, denominator = term["coefficient"].partition("/")
        total += int(numerator) / int(denominator or 1) * functools.reduce(numpy.kron, [PAULI[letters.get(j, "I")] for j in range(qubits)])
    return total


def main() -> None:
    if sorted(round(factor, 4) for factor in factors(2).values()) != CHILDS:
        raise SystemExit("the factors are not the published ones")
    golden = json.loads((pathlib.Path(__file__).resolve().parents[2] / "testdata/golden/trotter.json").read_text())
    print("| case | published bound | `bound.steps` | `bound.needed` |\n" + "| --- " * 4 + "|")
    for case, qubits in zip(golden[3:], (8, 6)):
        arguments = case["args"]
        terms = [matrix(text, qubits) for flag, text in zip(arguments, arguments[1:]) if flag == "--operator"]
        constant = 0.0
        for word, factor in factors(len(terms)).items():
            nested = functools.reduce(lambda inner, term: terms[term] @ inner - inner @ terms[term], word[1:], terms[word[0]])
            constant += factor * numpy.linalg.norm(nested, 2)
        time, tolerance = float(arguments[-3]), float(arguments[-1])
        bound = bchcalc(*arguments)["bound"]
        print(f"| {case['name']} | {math.ceil(time * (constant * time / tolerance) ** (1 / ORDER))} | {bound['steps']} | {bound['needed']} |")


if __name__ == "__main__":
    main()
