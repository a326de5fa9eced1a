"""What splitting integrators, optimizers and Trotter steps really solve, with SymPy in and out.

Each command of the program is a function, and each flag a keyword:

>>> import bchcalc, sympy
>>> x = sympy.Symbol("x")
>>> bchcalc.modified("strang", potential=x**4, damping=0).hamiltonian[2]
p**2*x**2 - 2*x**6/3
"""

from ._commands import bracket, certify, check, design, identities, improve, magnus, modified, optimize, order, run, schemes, series, stability, study, verify
from ._optimizer import optimizer
from ._program import Error, Warning
from ._results import Orbit, Result

__all__ = [
    "Error", "Orbit", "Result", "Warning", "bracket", "certify", "check", "design", "identities", "improve", "magnus", "modified",
    "optimize", "optimizer", "order", "run", "schemes", "series", "stability", "study", "verify",
]
