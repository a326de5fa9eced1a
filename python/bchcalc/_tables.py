"""Writes tableaux and tables of bodies as the files that the program reads."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._names import Names
from ._program import Error
from ._writing import formula


def nested(value: Any) -> Any:
    """Return an array of any library as lists. NumPy's own scalars stay, since they know their digits."""
    if hasattr(value, "is_Matrix") and value.is_Matrix:
        return value.tolist()
    for densify in "to_numpy", "toarray", "getA", "numpy":  # pandas, SciPy's sparse, NumPy's matrix, PyTorch
        value = getattr(value, densify)() if hasattr(value, densify) else value
    is_list = isinstance(value, Iterable) and not isinstance(value, (str, Mapping)) and getattr(value, "shape", None) != ()
    return [nested(item) for item in value] if is_list else value


def depth(value: Any) -> int:
    return 1 + max(map(depth, value), default=0) if isinstance(value, list) else 0


def vector(value: Any) -> Any:
    """Flatten a matrix of one row or one column."""
    is_thin = depth(value) == 2 and all(depth(row) for row in value) and (len(value) == 1 or max(map(len, value)) == 1)
    return [entry for row in value for entry in row] if is_thin else value


def is_tableau(value: Any) -> bool:
    """Tell (A, b), (A, b, c), (c, A, b) and a dict of those from a name, and from a list of tableaux."""
    if isinstance(value, Mapping):
        return True
    return isinstance(value, (tuple, list)) and all(1 <= depth(nested(part)) <= 2 for part in value) and not all(
        isinstance(part, tuple) and depth(nested(part[0])) for part in value)


def tableau(value: Any, names: Names) -> str:
    if not isinstance(value, Mapping):
        parts = [nested(part) for part in value]
        keys = "cAb" if len(parts) == 3 and depth(vector(parts[1])) == 2 and depth(vector(parts[0])) == 1 else "Abc"
        if len(parts) not in (2, 3) or depth(parts[keys.index("A")]) != 2:
            raise Error("a tableau is (A, b), (A, b, c) or a dict of them, in which A is a matrix")
        value = dict(zip(keys, parts))

    def array(part: Any) -> str:
        return f"[{', '.join(map(array, part))}]" if isinstance(part, list) else formula(part, names)

    return "".join(f"{key} = {array(nested(part) if key in ('A', 'a') else vector(nested(part)))}\n"
                   for key, part in value.items())


def bodies(table: Any, names: Names) -> str:
    """Take a DataFrame, a dict of columns or a dict for each row. Labels of the rows name the bodies, unless a column does."""
    if isinstance(table, (list, tuple)):
        if not table or not all(isinstance(row, Mapping) and row.keys() == table[0].keys() for row in table):
            raise Error("a list of bodies must hold a dict for each, all with the same keys")
        table = {key: [row[key] for row in table] for key in table[0]}
    # Columns with labels, as a Series or a dict has them, are aligned by those.
    labelled = [list(table[key].keys()) for key in table if hasattr(table[key], "keys")]
    labels = labelled[0] if labelled else []
    if any(set(other) != set(labels) for other in labelled):
        raise Error("the columns of the bodies must have the same labels")

    def entries(column: Any) -> Any:
        is_in_order = not hasattr(column, "keys") or not isinstance(column, Mapping) and list(column.keys()) == labels
        return nested(column) if is_in_order else [column[label] for label in labels]

    columns = {str(key): entries(table[key]) for key in table}
    if any(depth(column) != 1 for column in columns.values()):
        raise Error("each column of the bodies must hold one entry for each body")
    if labels and all(isinstance(label, str) for label in labels) and not {"name", "id"} & set(map(str.lower, columns)):
        columns = {"name": labels, **columns}
    if len(set(map(len, columns.values()))) != 1:
        raise Error("the columns of the bodies must have the same length")

    def cell(entry: Any) -> str:
        needs_quotes = isinstance(entry, str) and re.search(r'[,;#%!"]|//', entry)  # or it would end a cell, or start a comment
        return '"' + entry.replace('"', '""') + '"' if needs_quotes else formula(entry, names)

    return "".join(",".join(map(cell, row)) + "\n" for row in [list(columns), *zip(*columns.values())])
