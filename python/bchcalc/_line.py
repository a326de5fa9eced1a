"""Turns keywords into a command line."""

import os
import pathlib
import re
import string
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Optional

import sympy

from . import _operators, _rules, _tables
from ._names import Names
from ._program import Error
from ._results import Result
from ._writing import formula

# A string, a number, a SymPy expression, an operator, or a list or dict of those.
Value = Any

LONGEST_ARGUMENT = 2000
PATHS = {"output", "plot", "trace", "scheme_file"}
COUNTS = {"steps", "order", "dim", "degree", "every", "stages", "starts", "particles", "seed", "expect_order"}


def is_list(value: Any) -> bool:
    is_whole = isinstance(value, (str, Mapping, sympy.Expr, sympy.Poly)) or getattr(value, "shape", None) == ()
    return isinstance(value, (Iterable, sympy.MatrixBase)) and not is_whole and not _operators.kind(value)


def is_function(value: Any) -> bool:
    return callable(value) and not isinstance(value, sympy.Basic)


class CommandLine:
    """Long arguments and weights go into files of a folder."""

    def __init__(self, command: str, folder: str) -> None:
        self.command, self.folder = command, pathlib.Path(folder)
        self.names, self.operators = Names(), list[Any]()
        self.words: list[str] = []
        self.files = 0
        self.step: Optional[str] = None
        self.starts_by_arguments = False  # x0 follows the arguments of a rule's function

    def file(self, text: str) -> str:
        self.files += 1
        path = self.folder / f"argument{self.files}.txt"
        path.write_text(text, encoding="utf-8")
        return str(path)

    def file_of(self, value: Value, write: Callable[[Value, Names], str]) -> str:
        """Return a name or a path as it is, and for data the path of a file that holds them."""
        if isinstance(value, (str, os.PathLike)):
            return os.fspath(value)
        if not isinstance(value, (Mapping, list, tuple)) and not hasattr(value, "columns"):
            raise Error(f"expected a file's name, (A, b) for a tableau or a table of bodies, not a {type(value).__name__}")
        return self.file(write(value, self.names))

    def name_coordinates(self, given: dict[str, Value]) -> None:
        """Note the caller's own coordinates first, since they may be written as functions of the time."""
        lists = [given[name] for name in ("positions", "momenta", "state") if name in given]
        fields, brackets = given.get("field"), given.get("poisson")
        if isinstance(fields, Mapping):
            fields = list(fields.values())
        if isinstance(fields, (list, tuple)):
            lists += [field for field in fields if isinstance(field, Mapping)]
        if isinstance(brackets, Mapping):
            lists += brackets.keys()
        for items in lists:
            for item in items if isinstance(items, Mapping) or is_list(items) else [items]:
                self.names.coordinates.update(re.findall(r"\w+", str(getattr(item, "name", item))))

    def short(self, text: str) -> str:
        return text if len(text) <= LONGEST_ARGUMENT else "@" + self.file(text)

    def text(self, value: Value) -> str:
        if _operators.kind(value):
            self.operators.append(value)
            return _operators.text(value, self.names)
        if isinstance(value, os.PathLike):
            return "@" + os.fspath(value)
        if hasattr(value, "columns"):
            if list(value.columns) != sorted(value.columns):
                raise Error("the labels of these columns would be ignored; give the values in the order of the coordinates")
            value = value.to_numpy()
        elif hasattr(value, "to_numpy") and any(isinstance(label, str) for label in getattr(value, "index", ())):
            raise Error("the labels of this Series would be ignored; give its values in the order of the coordinates")
        if is_list(value) and getattr(value, "shape", None) != (1, 1):
            return ",".join(self.text(item) for item in value)
        return formula(value, self.names)

    def add(self, flag: str, text: str) -> None:
        self.words.append(f"--{flag.replace('_', '-')}={text}")

    def equations(self, equations: Value, sign: str) -> str:
        if not isinstance(equations, Mapping):
            return self.text(equations)
        return "; ".join(f"{self.text(left)}{sign} {self.text(right)}" for left, right in equations.items())

    def repeat(self, flag: str, value: Value) -> None:
        """Add a flag that may be repeated: once for each item of a list, or each NAME=EXPR of a dict."""
        if not isinstance(value, Mapping):
            items = list(value) if is_list(value) else [value]
            if flag not in ("term", "operator", "field") or all(isinstance(item, str) for item in items):
                for item in items:
                    name, sign, text = self.text(item).partition(":" if flag == "field" else "=")
                    self.add(flag, name + sign + self.short(text) if name.isidentifier() and sign else self.short(name + sign + text))
                return
            value = dict(zip(string.ascii_uppercase if len(items) <= 7 else [f"H{i + 1}" for i in range(len(items))], items))
        for name, item in value.items():
            if flag == "field":
                self.add(flag, self.text(name) + ":" + self.short(self.equations(item, "' =")))
            elif flag == "poisson":
                self.add(flag, f"{{{self.text(name)}}} = {self.text(item)}")
            else:
                self.add(flag, f"{self.text(name)}={self.short(self.text(item))}")

    def scheme(self, value: Value) -> None:
        """Take a name or stage list, pairs of term and weight, a design's result, a dict of columns, or a column or table of weights."""
        if isinstance(value, Result):
            value = [(stage["term"], stage["weight"]) for stage in value.json["stages"]]
        if isinstance(value, Mapping) or hasattr(value, "columns") and all(isinstance(key, str) for key in value):
            self.add("scheme_file", self.file("\n".join(f"{self.text(name)} = [{self.weights(column)}]" for name, column in value.items())))
        elif not is_list(value):
            self.add("scheme", self.short(self.text(value)))
        else:
            rows = [list(row) if is_list(row) else [row] for row in value]
            if rows and all(len(row) == 2 and isinstance(row[0], str) and row[0][:1] not in "-.0123456789" for row in rows):
                self.add("scheme", self.short(" ".join(f"{term}({self.text(weight)})" for term, weight in rows)))
            elif all(len(row) == 1 for row in rows):
                self.add("scheme_file", self.file(f"weights = [{self.weights(row[0] for row in rows)}]"))
            else:
                self.add("scheme_file", self.file("\n".join(self.weights(row) for row in rows)))

    def weights(self, column: Value) -> str:
        if isinstance(column, Mapping):
            raise Error("a column of weights is a list or an array, not a dict")
        return ", ".join(self.text(weight) for weight in (column if is_list(column) else [column]))

    def flag(self, name: str, value: Value, is_repeated: bool) -> None:
        if value is True:
            self.add(name, "true")
        elif name in PATHS:
            self.add(name, os.fspath(value))
        elif name in COUNTS and isinstance(value, float) and value.is_integer():
            self.add(name, str(int(value)))
        elif name == "bodies" and not isinstance(value, str):
            self.add(name, self.file_of(value, _tables.bodies))
        elif name == "tableau" and not isinstance(value, str):
            for item in value if isinstance(value, (list, tuple)) and not _tables.is_tableau(value) else [value]:
                self.add(name, self.file_of(item, _tables.tableau))
        elif name == "operator":
            self.repeat(name, _operators.prepare(value, self.names))
        elif name == "rule" and is_function(value):
            lines, state = _rules.text(value, self.names, self.step)
            self.add(name, self.short(lines))
            if state and self.starts_by_arguments:
                self.add("state", ",".join(state))
        elif name == "rule" and is_list(value) and any(map(is_function, value)):
            for item in value:
                self.flag(name, item, is_repeated)
        elif name == "scheme" and self.command != "optimize":
            self.scheme(value)
        elif name == "rule" and not isinstance(value, str):
            lines = "; ".join(self.text(line) for line in value) if is_list(value) else self.equations(value, " =")
            self.add(name, self.short(lines))
        elif name in ("curvature", "region") and is_list(value):
            self.add(name, ":".join(self.text(end) for end in value))
        elif is_repeated:
            self.repeat(name, value)
        else:
            self.add(name, self.short(self.text(value)))
