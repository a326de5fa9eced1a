"""Builds SymPy expressions from the terms of the JSON. No text is ever evaluated."""

import re
from typing import Any

import sympy

from ._names import FUNCTIONS, Names
from ._program import Error

NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
CALL = re.compile(r"((?:∂\d+(?:\^\d+)?)*) ?(\w+)('*)(?:\^\((\d+)\))?\((.*)\)")
SUM, PRODUCT, POWER, LIST = (re.compile(f"[()]|{marks}") for marks in (r" [+-] ", r"[*/]", r"\^(?=-?\d+$|\([^()]*\)$)", ", "))


def split(text: str, marks: "re.Pattern[str]") -> list[tuple[str, str]]:
    """Return the parts between the marks outside all brackets, each after its mark."""
    parts, depth, start, before = [], 0, 0, ""
    for mark in marks.finditer(text):
        if mark[0] in "()":
            depth += 1 if mark[0] == "(" else -1
        elif depth == 0:
            parts.append((before, text[start:mark.start()]))
            start, before = mark.end(), mark[0].strip()
    return [*parts, (before, text[start:])]


def is_series(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict) and "power" in value[0]


class Reader:
    """Terms share most of their factors, so each is built once."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.factors: dict[tuple[str, str], Any] = {}

    def terms(self, terms: list[dict[str, str]]) -> Any:
        return sympy.Add(*[self.term(term) for term in terms])

    def term(self, term: dict[str, str]) -> Any:
        numerator, _, denominator = term["coefficient"].partition("/")
        return sympy.Mul(sympy.Rational(int(numerator), int(denominator or 1)), *self.product(term["monomial"]))

    def formula(self, text: str) -> Any:
        return sympy.Add(*[sympy.Mul(-1 if sign == "-" else 1, *self.product(part)) for sign, part in split(text, SUM)])

    def product(self, text: str) -> list[Any]:
        if text.startswith("-"):
            return [sympy.S.NegativeOne, *self.product(text[1:])]
        parts = split(text, PRODUCT)
        for part in parts:
            if part not in self.factors:
                self.factors[part] = self.power(part[1]) ** (-1 if part[0] == "/" else 1)
        return [self.factors[part] for part in parts]

    def power(self, text: str) -> Any:
        parts = split(text, POWER)
        exponent = parts[-1][1]
        return self.atom(text[:-len(exponent) - 1]) ** self.formula(exponent) if len(parts) > 1 else self.atom(text)

    def atom(self, text: str) -> Any:
        if NUMBER.fullmatch(text):
            return sympy.Rational(text)
        if text.isidentifier():
            return sympy.pi if text == "pi" else self.names.symbol(text)
        if text.startswith("(") and text.endswith(")"):
            return self.formula(text[1:-1])
        call = CALL.fullmatch(text)
        if not call:
            raise Error(f"{text} has no form in SymPy; give dim, or read the field in the result's json")
        slots, name, parts = call[1], call[2], [part for _, part in split(call[5], LIST)]
        if call[3] or call[4]:
            slots = f"∂1^{call[4] or len(call[3])}"
        if name == "diff":
            by = [[self.formula(item) for item in part.strip("()").split(", ")] for part in parts[1:]]
            return sympy.diff(self.formula(parts[0]), *[tuple(pair) if len(pair) == 2 else pair[0] for pair in by])
        arguments = [self.formula(part) for part in parts]
        if name == "sqrt":  # all variables are real
            root = sympy.factor(arguments[0]) if arguments[0].is_Add and len(arguments[0].args) <= 6 else arguments[0]
            return sympy.Abs(root.base) if root.is_Pow and root.exp == 2 else sympy.sqrt(arguments[0])
        return self.by_slots(FUNCTIONS.get(name) or self.names.function(name), arguments, slots)

    @staticmethod
    def by_slots(function: Any, arguments: list[Any], slots: str) -> Any:
        if not slots:
            return function(*arguments)
        dummies = [sympy.Dummy("xi") for _ in arguments]
        orders = [(dummies[int(slot) - 1], int(count or 1)) for slot, count in re.findall(r"∂(\d+)(?:\^(\d+))?", slots)]
        return sympy.diff(function(*dummies), *orders).subs(list(zip(dummies, arguments)))
