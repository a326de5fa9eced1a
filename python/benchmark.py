"""Times the package: a small call, many terms, and the main job beside the same derivation in SymPy alone."""

import itertools
import math
import time
from typing import Any, Callable

import sympy

import bchcalc

x, p, s = sympy.symbols("x p s")
f, beta = sympy.Function("f")(x), sympy.Function("beta")(x)


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    sympy.core.cache.clear_cache()
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def in_sympy(order: int) -> list[Any]:
    """Derive Strang's H̃ in SymPy's sparse polynomials, which are far faster than its expressions.

    With the step written as exp(hZ(h)), the derivative of the exponential gives Σ ad^k (hZ)′/(k+1)! = G(h), where G
    is the sum of the terms, each conjugated by the stages after it. That is solved for Z, power by power.
    """
    jets = sympy.symbols(f"f0:{order + 3}"), sympy.symbols(f"b0:{order + 3}")
    ring, momentum, action, *gens = sympy.ring([p, s, *jets[0], *jets[1]], sympy.QQ)
    families = gens[:order + 3], gens[order + 3:]

    def along_x(a: Any) -> Any:
        return sum((a.diff(jet) * later for family in families for jet, later in zip(family, family[1:])), ring.zero)

    def bracket(a: Any, b: Any) -> Any:
        return ((along_x(a) + momentum * a.diff(action)) * b.diff(momentum) - a.diff(momentum) * (along_x(b) + momentum * b.diff(action))
                + a * b.diff(action) - a.diff(action) * b)

    kinetic, potential, damping = momentum**2 / 2, families[0][0], families[1][0] * action
    generator = [ring.zero] * (order + 1)
    for term in damping / 2, potential / 2, kinetic, potential / 2, damping / 2:
        for k in reversed(range(order)):
            nested = generator[k]
            for q in range(1, order - k + 1):
                nested = bracket(term, nested) / q
                generator[k + q] += nested
        generator[0] += term
    series: list[Any] = []
    nests: dict[tuple[int, int], Any] = {}
    for n in range(order + 1):
        for k in range(1, n + 1):
            nests[k, n] = sum((bracket(series[j], nests[k - 1, n - 1 - j]) for j in range(n - k + 1)), ring.zero)
        nests[0, n] = generator[n] - sum((nests[k, n] / math.factorial(k + 1) for k in range(1, n + 1)), ring.zero)
        series.append(nests[0, n] / (n + 1))
    values = {jet: function.diff(x, k) for family, function in zip(jets, (f, beta)) for k, jet in enumerate(family)}
    return [power.as_expr().xreplace(values) for power in series]


def main() -> None:
    small = min(timed(lambda: bchcalc.modified("strang", potential=x**4, damping=0).hamiltonian[:])[0] for _ in range(10))
    print(f"a small call: {1000 * small:.0f} ms")
    results = (bchcalc.modified("strang", damping=beta * s, order=order) for order in itertools.count(8, 2))
    large = next(result for result in results if sum(len(power["terms"]) for power in result.json["hamiltonian"]) >= 10_000)
    seconds, series = timed(lambda: large.hamiltonian[:])
    count = sum(len(power.args) for power in series)
    print(f"{count} terms into SymPy: {seconds:.2f} s, so {seconds * 10_000 / count:.2f} s for 10,000")
    own, series = timed(lambda: bchcalc.modified("strang", damping=beta * s, order=6).hamiltonian[:])
    peer, expected = timed(lambda: in_sympy(6))
    if series != expected:
        raise SystemExit("the two derivations differ")
    print(f"the main job through h⁶: {own:.3f} s, and {peer:.2f} s in SymPy alone, {peer / own:.0f} times as long")


if __name__ == "__main__":
    main()
