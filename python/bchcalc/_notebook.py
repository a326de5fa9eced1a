"""Typesets results for a notebook. Only the first terms are converted, so that a large result shows at once."""

import re
from collections.abc import Callable
from typing import Any, Optional

import sympy

from ._reading import Reader, is_series

TITLES = {"hamiltonian": r"\tilde H", "rate": r"\partial_s\tilde H", "loss": r"\tilde L", "sampled": r"\tilde V"}
TABLES = {
    "checks": ["name", "predicted", "measured", "status"],
    "schemes": ["name", "order", "stage_count", "efficiency", "source"],
    "runners_up": ["name", "split", "steps", "step", "work", "error"],
    "identities": ["name", "status"],
}
SHOWN_TERMS, SHOWN_POWERS, SHOWN_LINES, LARGEST_MATRIX = 6, 5, 100, 4
NEXT_ROW = r"\\ &+ "

Terms = list[dict[str, str]]


class Typesetter:
    def __init__(self, document: dict[str, Any], reader: Reader, to_sympy: Callable[[Terms], Any]) -> None:
        self.document, self.reader, self.to_sympy = document, reader, to_sympy

    def latex(self) -> Optional[str]:
        rows = self.series_rows() or self.lie_rows() or self.order_rows() or self.stability_rows()
        return r"$$\begin{aligned}" + r"\\".join(rows) + r"\end{aligned}$$" if rows else None

    def markdown(self, report: str) -> str:
        """Return the formulas or the table with the report folded below, or else the report alone."""
        typeset, block = self.latex() or self.table(), f"```text\n{shortened(report)}\n```"
        return f"{typeset}\n\n<details><summary>The report</summary>\n\n{block}\n\n</details>" if typeset else block

    def series_rows(self) -> list[str]:
        document = self.document
        if "expression" in document and "terms" in document:
            return ["&" + self.sum(document["terms"])]
        rows = [f"{title} &= {self.series([power['terms'] for power in document[name]], document[name])}"
                for name, title in TITLES.items() if is_series(document.get(name))]
        if rows or not is_series(document.get("field")):
            return rows
        field = document["field"]
        return [rf"\dot{{{self.symbol(name)}}} &= {self.series([power['components'][name] for power in field], field)}"
                for name in list(field[0]["components"])[:SHOWN_POWERS]]

    def symbol(self, name: str) -> str:
        return str(sympy.latex(self.reader.names.symbol(name)))

    def sum(self, terms: Terms) -> str:
        return str(sympy.latex(self.to_sympy(terms[:SHOWN_TERMS]))) + more(terms)

    def series(self, sums: list[Terms], powers: list[dict[str, Any]]) -> str:
        frequency = self.document.get("frequency") if "gauge" in self.document else None
        base, sign = (self.symbol(frequency), "-") if frequency else ("h", "")
        filled = [(power["power"], terms) for power, terms in zip(powers, sums) if terms][:SHOWN_POWERS]
        rows = [rf"{base}^{{{sign}{n}}}\left({self.sum(terms)}\right)" if n else self.sum(terms) for n, terms in filled]
        return NEXT_ROW.join((rows or ["0"]) + [r"\dots"])

    def words(self, terms: Terms, word: str, coefficient: str) -> str:
        """Typeset a sum of brackets or trees, in its own order."""
        parts = []
        for term in terms[:SHOWN_TERMS]:
            factor = self.reader.formula(term[coefficient])
            factor = factor.evalf(6) if factor.is_Rational and factor.q > 10**9 else factor
            text = rf"\left({sympy.latex(factor)}\right)" if factor.is_Add else sympy.latex(factor)
            written = re.sub(r"\^(\(\d+\))", r"^{\1}", self.reader.names.restore(term[word]))
            parts.append({"1": "", "-1": "-"}.get(text, text + r"\,") + written)
        return " + ".join(parts).replace("+ -", "- ") + more(terms)

    def lie_rows(self) -> list[str]:
        if "basis" not in self.document:
            return []
        by_degree: dict[int, Terms] = {}
        for term in self.document["terms"]:
            if term["coefficient"] != "0":
                by_degree.setdefault(term["degree"], []).append(term)
        return [f"Z_{{{degree}}} &= {self.words(terms, 'element', 'coefficient')}"
                for degree, terms in list(by_degree.items())[:SHOWN_POWERS]]

    def order_rows(self) -> list[str]:
        if "leading" not in self.document or not isinstance(self.document.get("order"), int):
            return []
        rows, leading = [rf"\text{{order}} &= {self.document['order']}"], self.document["leading"]
        word = next((name for name in ("bracket", "tree") if leading and name in leading[0]), None)
        if word:
            rows.append(rf"\text{{leading residuals}} &= {self.words(leading, word, 'residual')}")
        return rows

    def stability_rows(self) -> list[str]:
        matrix = self.document.get("matrix")
        if not matrix or len(matrix) > LARGEST_MATRIX:
            return []
        entries = sympy.Matrix([[self.reader.formula(entry) for entry in row] for row in matrix])
        rows, threshold = [rf"\text{{one step}} &= {sympy.latex(entries)}"], self.document.get("threshold")
        if isinstance(threshold, (int, float)):
            rows.append(rf"\text{{limit of }} h &= {sympy.latex(sympy.Float(threshold, 8))}")
        return rows

    def table(self) -> Optional[str]:
        for name, columns in TABLES.items():
            rows = [self.document["choice"]] if name == "runners_up" and "choice" in self.document else []
            rows += self.document.get(name) or []
            columns = [column for column in columns if any(column in row for row in rows)]
            if len(columns) > 1:
                lines = [columns, ["---"] * len(columns), *([cell(row.get(c)) for c in columns] for row in rows)]
                return self.reader.names.restore("\n".join(f"| {' | '.join(line)} |" for line in lines))
        return None


def more(terms: Terms) -> str:
    return rf" + \dots\ \text{{({len(terms) - SHOWN_TERMS} more)}}" if len(terms) > SHOWN_TERMS else ""


def cell(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else "" if value is None else str(value).replace("|", r"\|")


def shortened(report: str) -> str:
    *lines, rest = report.split("\n", SHOWN_LINES)
    return report if len(lines) < SHOWN_LINES or not rest else "\n".join([*lines, "… print(result) shows the rest"])
