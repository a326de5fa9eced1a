"""The engine's recurrence on FLINT's polynomials, for Strang's scheme on p²/2 + f(x) + beta(x)s in one dimension.

strang.py ORDER prints only the coefficients of H̃, which is what is timed. With a second argument it prints the whole
series as damped.frm does, with fK and bK for the K-th derivatives of f and beta.
"""

import sys
from collections.abc import Callable

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Series = list[fmpq_mpoly]
Adjoint = Callable[[fmpq_mpoly], fmpq_mpoly]

order = int(sys.argv[1])
jets = range(order + 3)
variables = fmpq_mpoly_ctx.get(["p", "s"] + [f"f{k}" for k in jets] + [f"b{k}" for k in jets], "lex").gens()
p, s = variables[:2]
f, b = variables[2:2 + len(jets)], variables[2 + len(jets):]
zero = p - p


def ad_kinetic(g: fmpq_mpoly) -> fmpq_mpoly:
    present = [i for i, degree in enumerate(g.degrees()) if i > 1 and degree > 0]
    return -p * sum((variables[i + 1] * g.derivative(i) for i in present), p * g.derivative(1) / 2)


def ad_potential(g: fmpq_mpoly) -> fmpq_mpoly:
    return f[1] * g.derivative(0) + f[0] * g.derivative(1)


def ad_damping(g: fmpq_mpoly) -> fmpq_mpoly:
    return (b[0] * p + b[1] * s) * g.derivative(0) + b[0] * (s * g.derivative(1) - g)


def exponential(adjoint: Adjoint, weight: fmpq, series: Series) -> Series:
    result = series.copy()
    for start, term in enumerate(series):
        for power in range(start + 1, start + 1 if term.is_zero() else len(series)):
            term = adjoint(term) * (weight / (power - start))
            result[power] += term
    return result


def modified_hamiltonian() -> Series:
    outer = [(ad_damping, fmpq(1, 2), b[0] * s), (ad_potential, fmpq(1, 2), f[0])]
    stages = [*outer, (ad_kinetic, fmpq(1), p * p / 2), *reversed(outer)]
    generator = [zero] * (order + 1)
    for adjoint, weight, term in stages:
        generator = exponential(adjoint, weight, generator)
        generator[0] += weight * term
    horner = [generator[0] / (order + 1)]
    for divisor in range(order, 0, -1):
        horner.append(zero)
        stepped = horner
        for adjoint, weight, _ in stages:
            stepped = exponential(adjoint, weight, stepped)
        horner = [old - new + source / divisor for old, new, source in zip(horner, stepped, generator)]
    return [term / (power + 1) for power, term in enumerate(horner)]


if __name__ == "__main__":
    terms = modified_hamiltonian()
    if len(sys.argv) > 2:
        print("H =", " + ".join(f"h^{power}*({term})" for power, term in enumerate(terms)), ";")
    else:
        print(*(coefficient for term in terms for coefficient in term.coeffs()), sep="\n")
