"""Finds what a Python function does to a state, by calling it on symbols."""

import copy
import functools
import inspect
import math
import types
from collections.abc import Callable, Iterable
from typing import Any

import sympy

from ._names import FUNCTIONS, Names
from ._program import Error
from ._writing import formula

LIBRARIES = ("numpy", "math", "cmath", "sympy", "torch", "jax", "scipy")
SYMBOLIC = FUNCTIONS | {"arc" + name[1:]: FUNCTIONS[name] for name in "asin acos atan asinh acosh atanh".split()}
ENTRY_BY_ENTRY = ("power", "square", "add", "subtract", "multiply", "divide", "negative", "absolute")


def is_of_a_library(thing: Any) -> bool:
    if inspect.ismodule(thing):
        return thing.__name__.partition(".")[0] in LIBRARIES
    module = getattr(thing, "__module__", None) or type(thing).__module__
    file = getattr(getattr(thing, "__code__", None), "co_filename", "")
    is_made_by_the_user = file.startswith("<") or not hasattr(thing, "__name__") or inspect.ismethod(thing)
    return module.partition(".")[0] in LIBRARIES and not is_made_by_the_user


class Library:
    """Stands for a module such as NumPy, with SymPy's functions in place of those that take no symbols."""

    def __init__(self, module: types.ModuleType) -> None:
        self.module = module

    def __getattr__(self, name: str) -> Any:
        value = getattr(self.module, name)
        if name == "pi" and value == math.pi:
            return sympy.pi
        if inspect.ismodule(value):
            return Library(value)
        return on_symbols(value, name) if callable(value) else value


def on_symbols(function: Any, name: str) -> Any:
    """A symbol may stand for a vector, and a library would take it for a number in a sum, a dot or a maximum."""
    if name in SYMBOLIC and name not in ("max", "min"):
        return SYMBOLIC[name]
    if name in ENTRY_BY_ENTRY or isinstance(function, type) or str(getattr(function, "__module__", "")).startswith("sympy"):
        return function

    def guarded(*arguments: Any, **keywords: Any) -> Any:
        if any(getattr(argument, "free_symbols", None) for argument in [*arguments, *keywords.values()]):
            raise TypeError(f"{name} might combine the entries of a vector")
        return function(*arguments, **keywords)

    return guarded


class Copier:
    """Copies functions so that they see such libraries, and the step as a symbol. The originals stay untouched."""

    def __init__(self, steps: tuple[str, ...]) -> None:
        self.steps = steps
        self.copies: dict[Any, Any] = {}
        self.data: dict[int, Any] = {}

    def value(self, name: str, value: Any) -> Any:
        if name in self.steps and isinstance(value, (int, float)):
            return sympy.Symbol(name)
        if inspect.ismodule(value) and is_of_a_library(value):
            return Library(value)
        if callable(value) and is_of_a_library(value):
            return on_symbols(value, value.__name__)
        if isinstance(value, functools.partial):
            return functools.partial(self.value("", value.func), *value.args, **value.keywords)
        if inspect.ismethod(value):
            return types.MethodType(self.value("", value.__func__), copy.deepcopy(value.__self__))
        if isinstance(value, (dict, list, set)):  # the call must leave no symbols in the caller's data
            if id(value) not in self.data:
                self.data[id(value)] = copy.deepcopy(value)
            return self.data[id(value)]
        return self.function(value) if inspect.isfunction(value) else value

    def function(self, function: Any) -> Any:
        if function not in self.copies:
            code, scope = function.__code__, dict(function.__globals__)
            cells = tuple(types.CellType() for _ in code.co_freevars)
            self.copies[function] = twin = types.FunctionType(code, scope, closure=cells)
            twin.__kwdefaults__ = function.__kwdefaults__
            twin.__defaults__ = tuple(self.value("", value) for value in function.__defaults__ or ())
            scope.update({name: self.value(name, scope[name]) for name in used_names(code) if name in scope})
            for name, cell, original in zip(code.co_freevars, cells, function.__closure__ or ()):
                cell.cell_contents = self.value(name, original.cell_contents)
        return self.copies[function]


def used_names(code: types.CodeType) -> set[str]:
    return set(code.co_names).union(*(used_names(inner) for inner in code.co_consts if inspect.iscode(inner)))


def by_calling(
    function: Callable[..., Any], names: Names, own_steps: tuple[str, ...], outer_steps: tuple[str, ...], reason: str,
) -> tuple[str, int]:
    """Return the rule and the length of its state. A second call must agree, or it draws numbers or keeps a state."""
    refusal = f"the rule cannot be read, since {reason}, and %s; give its lines as a string"
    parameters = inspect.signature(function).parameters
    symbols = {name: sympy.Symbol(name) for name, p in parameters.items() if p.default is p.empty or name in own_steps}
    try:
        twin = Copier(outer_steps).value("", function)
        states = twin(**symbols), twin(**symbols)
        first, second = (list(state) if isinstance(state, Iterable) else [state] for state in states)
        is_repeatable = bool(first == second)
    except Exception as error:
        raise Error(refusal.replace("%s", f"calling it on symbols fails: {error}")) from error
    if first == [None] or not is_repeatable:
        raise Error(refusal.replace("%s", "two calls do not return the same state"))
    for name in [*symbols, *outer_steps]:  # the caller may have a symbol of this name already
        names.names.setdefault(sympy.Symbol(name), name)
    returned = ", ".join(formula(value, names) for value in first)
    return f"def step({', '.join(symbols)}):\n    return {returned}", len(first)
