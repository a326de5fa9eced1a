"""What splitting integrators, optimizers and Trotter steps really solve, with SymPy in and out.

Each command of the program is a function, and each flag a keyword:

>>> import bchcalc, sympy
>>> x = sympy.Symbol("x")
>>> bchcalc.modified("strang", potential=x**4, damping=0).hamiltonian[2]
p**2*x**2 - 2*x**6/3

Most functions return a Result. It prints as the command's report, and has the fields of its JSON as attributes.
"""

from importlib import metadata as _metadata

from ._commands import bracket, certify, check, design, identities, improve, magnus, modified, optimize, order, run, schemes, series, stability, study, verify
from ._optimizer import optimizer
from ._program import Error, Warning
from ._results import Orbit, Result

try:
    __version__ = _metadata.version("bchcalc")
except _metadata.PackageNotFoundError:  # a checkout that is not installed
    __version__ = "0.dev0"

__all__ = [
    "Error", "Orbit", "Result", "Warning", "bracket", "certify", "check", "design", "identities", "improve", "magnus", "modified",
    "optimize", "optimizer", "order", "run", "schemes", "series", "stability", "study", "verify",
]
