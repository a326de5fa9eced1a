"""What the commands return."""

import csv
import io
from typing import Any, Iterator, Optional

import sympy

from . import _operators
from ._names import Names
from ._reading import Reader

FORMULAS = {"expression", "matrix", "covariance", "decay_rate", "frequency", "hamiltonian"}
TITLES = {"hamiltonian": r"\tilde H", "rate": r"\partial_s\tilde H", "loss": r"\tilde L"}
SHOWN_TERMS, SHOWN_POWERS, SHOWN_WIDTH = 6, 5, 110


class Plotted:
    """Shows its plot in a notebook, if it has one."""

    plot: Optional[bytes] = None

    def _repr_png_(self) -> Optional[bytes]:
        return self.plot if self.plot and self.plot.startswith(b"\x89PNG") else None

    def _repr_svg_(self) -> Optional[str]:
        return self.plot.decode() if self.plot and self.plot.startswith(b"<") else None


class Fields(dict[Any, Any]):
    """A JSON object. Its fields are attributes too, and a SymPy symbol serves as its name."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no field {name}; there are {', '.join(self)}")
        return self[name]

    def __missing__(self, key: Any) -> Any:
        if str(key) not in self:
            raise KeyError(key)
        return self[str(key)]


class Result(Plotted):
    """The fields of a command's JSON, as attributes. A series is a list of SymPy expressions, by the power of h.

    json holds the document as it came, and notes what the program said beside it. A result is false if a check failed.
    """

    def __init__(self, document: dict[str, Any], names: Names, operators: list[Any], passed: bool) -> None:
        self.json, self.passed, self.notes = document, passed, list[str]()
        self._reader, self._operators = Reader(names), operators

    def __bool__(self) -> bool:
        return self.passed

    def __dir__(self) -> Iterator[str]:
        return iter([*self.json, "json", "notes", "passed", "plot"])

    def __getitem__(self, name: str) -> Any:
        if name not in self.json:
            raise KeyError(name)
        return getattr(self, name)

    def __getattr__(self, name: str) -> Any:
        document = self.__dict__.get("json", {})
        if name not in document:
            raise AttributeError(f"this result has no field {name}; it has {', '.join(document)}")
        value = document[name]
        if is_series(value):
            value = [self._element(power) for power in value]
        elif name == "expression" and ("terms" in document or "components" in document):
            value = self._element(document)
        else:
            value = self._convert(value, name in FORMULAS)
        self.__dict__[name] = sympy.Matrix(value) if name == "matrix" else value
        return self.__dict__[name]

    def _element(self, element: dict[str, Any], most: Optional[int] = None) -> Any:
        reader = self._reader
        if "components" in element:
            return Fields({reader.names.restore(name): reader.terms(terms[:most]) for name, terms in element["components"].items()})
        terms = element["terms"][:most]
        if self.json.get("kind") == "general":  # each bracket is a symbol that does not commute
            return sympy.Add(*(sympy.Rational(term["coefficient"]) * sympy.Symbol(term["monomial"], commutative=False) for term in terms))
        if self.json.get("kind") == "pauli" or any("pauli" in term for term in terms):
            return _operators.build([(term["pauli"], reader.term(term)) for term in terms], [] if most else self._operators)
        return reader.terms(terms)

    def _convert(self, value: Any, is_formula: bool) -> Any:
        if isinstance(value, dict):
            return Fields({self._reader.names.restore(key): self._convert(item, is_formula) for key, item in value.items()})
        if isinstance(value, list):
            return [self._convert(item, is_formula) for item in value]
        if isinstance(value, str):
            return self._reader.formula(value) if is_formula else self._reader.names.restore(value)
        return value

    def _typeset(self, powers: list[dict[str, Any]], coordinate: Optional[str] = None) -> str:
        rows, filled = [], [(p["power"], p["components"][coordinate] if coordinate else p["terms"]) for p in powers]
        filled = [(power, terms) for power, terms in filled if terms]
        frequency = self.json.get("frequency") if "gauge" in self.json else None
        base, sign = (sympy.latex(self._reader.names.symbol(frequency)), "-") if frequency else ("h", "")
        for power, terms in filled[:SHOWN_POWERS]:
            text = sympy.latex(self._element({"terms": terms}, SHOWN_TERMS))
            if len(terms) > SHOWN_TERMS:
                text += rf" + \dots\ \text{{({len(terms) - SHOWN_TERMS} more)}}"
            rows.append(rf"{base}^{{{sign}{power}}}\left({text}\right)" if power else text)
        return r"\\ &+ ".join((rows or ["0"]) + [r"\dots"])

    def _repr_latex_(self) -> Optional[str]:
        rows = [f"{title} &= {self._typeset(self.json[name])}" for name, title in TITLES.items() if is_series(self.json.get(name))]
        if not rows and is_series(self.json.get("field")):
            coordinates = list(self.json["field"][0]["components"])[:SHOWN_POWERS]
            rows = [rf"\dot{{{sympy.latex(self._reader.names.symbol(c))}}} &= {self._typeset(self.json['field'], c)}" for c in coordinates]
        if "expression" in self.json and "terms" in self.json:
            rows = ["&" + self._typeset([{"power": 0, "terms": self.json["terms"]}]).removesuffix(r"\\ &+ \dots")]
        return r"$$\begin{aligned}" + r"\\".join(rows) + r"\end{aligned}$$" if rows and not self.plot else None

    def __repr__(self) -> str:
        lines = []
        for name, value in self.json.items():
            text = f"a series through the power {len(value) - 1}" if is_series(value) else self._reader.names.restore(repr(value))
            lines.append(f"{name}: {text if len(text) <= SHOWN_WIDTH else text[:SHOWN_WIDTH] + '…'}")
        return "\n".join(line for line in lines if not line.startswith("version"))


def is_series(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict) and "power" in value[0]


class Orbit(Fields, Plotted):
    """The columns of a run, by name. numpy.asarray gives its rows, and pandas.DataFrame a table."""

    def __init__(self, table: str, names: Names) -> None:
        header, *rows = csv.reader(io.StringIO(table))
        try:
            from numpy import array as column
        except ImportError:
            column = list
        super().__init__({names.restore(name): column([float(row[i] or "nan") for row in rows]) for i, name in enumerate(header)})
        self.notes: list[str] = []

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        return numpy.array(list(self.values()), dtype).T

    def __repr__(self) -> str:
        return f"an orbit of {len(next(iter(self.values())))} rows, with the columns {', '.join(list(self)[:20])}{'…' * (len(self) > 20)}"
