"""What the commands return."""

import contextlib
import csv
import io
import itertools
from typing import Any, Iterator, Optional

import sympy

from . import _operators
from ._names import Names
from ._notebook import Typesetter, shortened
from ._powers import Powers
from ._program import Error
from ._reading import Reader, is_series

FORMULAS = {"expression", "matrix", "covariance", "decay_rate", "frequency", "hamiltonian"}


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
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no field {name}; there are {', '.join(self)}") from None

    def __missing__(self, key: Any) -> Any:
        if str(key) not in self:
            raise KeyError(key)
        return self[str(key)]


class Result(Plotted):
    """The fields of a command's JSON, as attributes. A series is a list of SymPy expressions, by the power of h.

    json holds the document as it came, report the text that print shows, and notes what the program said beside them.
    A result is false if a check failed.
    """

    def __init__(self, document: dict[str, Any], names: Names, operators: list[Any], passed: bool, report: str = "") -> None:
        self.json, self.passed, self.report, self.notes = document, passed, report, list[str]()
        self._reader, self._operators = Reader(names), operators

    def __bool__(self) -> bool:
        return self.passed

    def __dir__(self) -> Iterator[str]:
        return iter([*self.json, "json", "notes", "passed", "plot", "report"])

    def __contains__(self, name: str) -> bool:
        return name in self.json

    __iter__ = None  # or Python would try the indices 0, 1, …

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
            value = Powers(value, self._element)
        elif name == "expression" and ("terms" in document or "components" in document):
            value = self._element(document)
        else:
            value = self._convert(value, name in FORMULAS)
        self.__dict__[name] = sympy.Matrix(value) if name == "matrix" else value
        return self.__dict__[name]

    def _element(self, element: dict[str, Any], likes: Optional[list[Any]] = None) -> Any:
        """Operators take the type of the likes, which are by default those that went in."""
        reader = self._reader
        if "components" in element:
            return Fields({reader.names.restore(name): reader.terms(terms) for name, terms in element["components"].items()})
        terms = element["terms"]
        if self.json.get("kind") == "general":  # each bracket is a symbol that does not commute
            return sympy.Add(*(sympy.Rational(term["coefficient"]) * sympy.Symbol(term["monomial"], commutative=False) for term in terms))
        if self.json.get("kind") == "pauli" or any("pauli" in term for term in terms):
            strings = [(term["pauli"], reader.term(term)) for term in terms]
            return _operators.build(strings, self._operators if likes is None else likes, reader.names)
        return reader.terms(terms)

    def _convert(self, value: Any, is_formula: bool) -> Any:
        if isinstance(value, dict):
            return Fields({self._reader.names.restore(key): self._convert(item, is_formula) for key, item in value.items()})
        if isinstance(value, list):
            return [self._convert(item, is_formula) for item in value]
        if isinstance(value, str):
            return self._reader.formula(value) if is_formula else self._reader.names.restore(value)
        return value

    def _typesetter(self) -> Typesetter:
        return Typesetter(self.json, self._reader, lambda terms: self._element({"terms": terms}, []))

    def _repr_latex_(self) -> Optional[str]:
        with contextlib.suppress(Error):  # a formula with no form in SymPy still stands in the report
            return None if self.plot else self._typesetter().latex()
        return None

    def _repr_markdown_(self) -> Optional[str]:
        with contextlib.suppress(Error):
            return None if self.plot else self._typesetter().markdown(self.report)
        return None

    def _sympy_(self) -> Any:
        if "expression" not in self.json:
            raise Error(f"this result is no single expression; choose one of its fields: {', '.join(self.json)}")
        return self.expression

    def __str__(self) -> str:
        return self.report

    def __repr__(self) -> str:
        return shortened(self.report)


def column(values: list[Any]) -> Any:
    """Return an array, or without NumPy the list."""
    try:
        import numpy
    except ImportError:
        return values
    return numpy.array(values)


class Orbit(Fields, Plotted):
    """The columns of a run, by name. numpy.asarray gives its rows, and pandas.DataFrame a table.

    In more than one dimension, x and p hold a row of components for each time.
    """

    def __init__(self, table: str, names: Names) -> None:
        header, *rows = csv.reader(io.StringIO(table))
        super().__init__()
        for i, name in enumerate(map(names.restore, header)):
            # A coordinate that is called H or sigma comes first, and keeps its name.
            self[name + "_" if name in self else name] = column([float(row[i] or "nan") for row in rows])
        self.notes: list[str] = []

    def __missing__(self, key: Any) -> Any:
        name = getattr(key, "name", str(key))  # x(t) serves for x
        if name in self or name not in ("x", "p"):
            return self[name] if name in self else super().__missing__(key)
        labels = (f"{name}{i}" for i in itertools.count(1))
        columns = [self[label] for label in itertools.takewhile(self.__contains__, labels)]
        if not columns:
            raise KeyError(key)
        return column([list(row) for row in zip(*columns)])

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        return numpy.array(list(self.values()), dtype).T

    def __repr__(self) -> str:
        columns = ", ".join(list(self)[:20]) + "…" * (len(self) > 20)
        return "\n".join([f"an orbit of {len(next(iter(self.values())))} rows, with the columns {columns}", *self.notes])
