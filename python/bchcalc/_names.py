"""The names under which SymPy's symbols and functions travel, and the way back."""

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from ._program import Error

# The functions that both sides know, by the program's name.
FUNCTIONS: dict[str, Any] = {
    **{name: getattr(sympy, name) for name in """exp log sqrt sin cos tan cot sec csc sinh cosh tanh coth sech csch
        asin acos atan asinh acosh atanh sign""".split()},
    "abs": sympy.Abs, "max": sympy.Max, "min": sympy.Min, "heaviside": sympy.Heaviside,
}

RESERVED = set(FUNCTIONS) | set("""pi cbrt clip relu log10 log2 log1p expm1 exp2 square pow hypot sigmoid softplus logit
    diff grad dot ddt norm sum ln derivative rational nabla partial arcsin arccos arctan np math none nan inf""".split())

COORDINATE = re.compile(r"([xpq])_?(\d*)|s|t|h|p_t")
ALIAS = re.compile(r"Sym\d+Py")


class Names:
    """A name that the program reads as it stands is kept, so that strings can use it too. Any other gets an alias."""

    def __init__(self) -> None:
        self.names: dict[Any, str] = {}
        self.objects: dict[str, Any] = {}
        self.qubits: dict[int, Any] = {}  # Cirq's, by their numbers
        self.coordinates: set[str] = set()  # those that the caller has named

    def is_moving(self, thing: Any) -> bool:
        """Tell a coordinate that is written as a function of the time, as dynamicsymbols makes it."""
        if not isinstance(thing, AppliedUndef) or [str(argument) for argument in thing.args] != ["t"]:
            return False
        return thing.name in self.coordinates or bool(COORDINATE.fullmatch(thing.name)) and thing.name not in ("t", "h")

    def of(self, thing: Any) -> str:
        """Return the name of a symbol, or of an undefined function."""
        if thing not in self.names:
            self.names[thing] = self.choose(thing)
        return self.names[thing]

    def choose(self, thing: Any) -> str:
        name, is_symbol = thing.name if self.is_moving(thing) else str(thing), isinstance(thing, sympy.Basic)
        coordinate = COORDINATE.fullmatch(name)
        if coordinate and is_symbol and coordinate[2]:
            self.objects.setdefault(coordinate[1] + coordinate[2], thing)
        if coordinate and is_symbol and self.objects.get(name, thing) != thing:
            raise Error(f"there are two symbols {name}, with different assumptions or one a function of t; use one")
        is_plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)?", name) and name.lower() not in RESERVED
        # The program knows many more functions than parameters by name, and refuses some.
        if not is_symbol and (coordinate or len(name) > 1 and not re.fullmatch(r"(alpha|beta|phi|psi|[A-Za-z])_?\d*", name)):
            is_plain = False
        if not is_plain or self.objects.get(name, thing) != thing:
            name = f"Sym{len(self.names)}Py"
        self.objects[name] = thing
        return name

    def symbol(self, name: str) -> Any:
        # In one dimension the program calls x1 just x, and in more it calls x_1 x1.
        spellings = [name, name + "1", name + "_1"] if name in "xpq" else [name]
        known = [self.objects[spelling] for spelling in spellings if isinstance(self.objects.get(spelling), sympy.Basic)]
        return known[0] if known else sympy.Symbol(name)

    def function(self, name: str) -> Any:
        known = self.objects.get(name)
        return sympy.Function(name) if known is None or isinstance(known, sympy.Basic) else known

    def restore(self, text: str) -> str:
        """Put the caller's names into a message or a report."""
        return ALIAS.sub(lambda alias: str(self.objects.get(alias[0], alias[0])), text)
