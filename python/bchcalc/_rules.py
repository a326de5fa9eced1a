"""Writes a Python function as the text of an update rule."""

import ast
import dis
import functools
import inspect
import math
import numbers
import re
import textwrap
import types
import unicodedata
import warnings
from collections.abc import Callable
from typing import Any, Optional

import sympy

from ._names import RESERVED, Names
from ._program import Error, Warning
from ._tracing import by_calling, is_of_a_library
from ._writing import formula

STEPS = ("h", "dt", "lr")
# The program reads these as Python does. A function with anything else is called instead.
PLAIN = (
    ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Expr, ast.Name, ast.Constant, ast.Tuple, ast.Attribute,
    ast.Subscript, ast.Call, ast.BinOp, ast.UnaryOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.UAdd, ast.USub,
    ast.Load, ast.Store,
)
OVER_ENTRIES = "min max amin amax nanmin nanmax size shape ndim mean median prod std var cumsum".split()


class Unreadable(Exception):
    """The source does not say all that the function does, or the program might read it otherwise."""


def text(function: Callable[..., Any], names: Names, step: Optional[str]) -> tuple[str, list[str]]:
    """Return the rule, and its state if the arguments tell it. The source is preferred, since there 1/6 is exact."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError as error:
        raise Error(f"the rule must be a function in Python, and {function} is none") from error
    steps = (step,) if step else STEPS
    own = tuple(name for name in steps if name in parameters)
    own = tuple(name for name in own if parameters[name].default is inspect.Parameter.empty) or own
    if len(own) > 1:
        raise Error(f"{' and '.join(own)} are both names of the step; rename the one that is not")
    # A step that is an argument hides any outer variable of such a name.
    outer_steps = () if own else steps
    try:
        source = Source(names, own, outer_steps)
        source.add(function, "step")
        written, returned = "\n\n".join(source.definitions.values()), source.returned
    except Unreadable as reason:
        written, returned = by_calling(function, names, own, outer_steps, str(reason))
    if not own and not step and 0 < returned < sum(p.default is p.empty for p in parameters.values()):
        raise Error("the rule has no argument h, dt or lr, and some that it does not return; name its step by step_name")
    if not own and not step and re.search(r"\d\.\d|\de-", written):
        warnings.warn("the step comes from outside the function and is taken as a symbol, but numbers that were "
                      "computed from it there keep their values; compute those inside", Warning, stacklevel=5)
    state = [name for name, p in parameters.items() if p.default is p.empty and name not in own]
    return written, state if len(state) == returned else []


def codes_in(code: types.CodeType) -> list[types.CodeType]:
    return [each for inner in code.co_consts if inspect.iscode(inner) for each in (inner, *codes_in(inner))]


def operations(code: types.CodeType) -> list[str]:
    """Return what a function computes, apart from how it loads and calls, which depends on the file around it."""
    kept = ("BINARY", "UNARY", "INPLACE", "LOAD", "STORE")
    return [code.co_name] + [str(i.argval) if i.arg is not None else i.opname for i in dis.get_instructions(code)
                             if i.opname.startswith(kept) and not inspect.iscode(i.argval)]


def definition(function: Any) -> Any:
    if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
        raise Unreadable("it is no plain function")
    code = function.__code__
    try:
        module = ast.parse("".join(inspect.findsource(function)[0]))
        compiled = compile(module, code.co_filename, "exec")
    except (OSError, SyntaxError) as error:
        raise Unreadable("its source is not at hand") from error
    on_its_line = [other for other in codes_in(compiled) if other.co_firstlineno == code.co_firstlineno]
    if operations(code) not in map(operations, on_its_line):
        raise Unreadable("its file has changed since it was loaded")
    if code.co_name != "<lambda>":
        return next(n for n in ast.walk(module) if isinstance(n, (ast.FunctionDef, ast.AsyncFunctionDef))
                    and min(part.lineno for part in [n, *n.decorator_list]) == code.co_firstlineno)
    found = [n for n in ast.walk(module) if isinstance(n, ast.Lambda) and n.lineno == code.co_firstlineno]
    if len(found) != 1:
        raise Unreadable("its line holds another lambda")
    node: Any = ast.parse("def step(): pass").body[0]
    node.args, node.body = found[0].args, [ast.Return(found[0].body)]
    return node


def spelling(name: str) -> str:
    """Return what names have in common that the program may take for one, such as φ and phi, or x1 and x_1."""
    letters = (c if c.isascii() else unicodedata.name(c, c).split()[-1].lower() for c in name.replace("_", ""))
    return "".join(letters).replace("lamda", "lambda")


class Source:
    """Gathers a function and those that it calls, with the values of their outer variables put in."""

    def __init__(self, names: Names, own_steps: tuple[str, ...], outer_steps: tuple[str, ...]) -> None:
        self.names, self.own_steps, self.outer_steps = names, own_steps, outer_steps
        self.functions: dict[str, Any] = {}
        self.definitions: dict[str, str] = {}
        self.spellings: dict[str, str] = {}
        self.returned = 0  # the length of the state

    def add(self, function: Any, name: str) -> None:
        if name in self.functions:
            if self.functions[name] is not function:
                raise Unreadable(f"two functions are called {name}")
            return
        is_step = not self.functions
        self.functions[name], node = function, definition(function)
        lines = node.body[ast.get_docstring(node) is not None:]
        parts = [part for line in lines for part in ast.walk(line)]
        parameters = inspect.signature(function).parameters
        assigned = {part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)}
        self.check(parts, [*parameters, *assigned])
        results = [part.value for part in parts if isinstance(part, ast.Return)]
        length = max((len(result.elts) if isinstance(result, ast.Tuple) else 1 for result in results), default=0)
        if node.args.vararg or node.args.kwarg or assigned & set(self.own_steps) or length > 1 and not is_step:
            raise Unreadable("it has a star, changes its step, or calls a function with several results")
        if any(p.default is not p.empty and (not is_step or key in STEPS and key not in self.own_steps)
               for key, p in parameters.items()):
            raise Unreadable("a default argument stands in a helper, or has the name of a step")
        self.returned = length if is_step else self.returned

        cells = dict(zip(function.__code__.co_freevars, (cell.cell_contents for cell in function.__closure__ or ())))
        filler = Filler(self, {**function.__globals__, **cells}, {*assigned, *parameters, *self.outer_steps})
        body = "\n".join(ast.unparse(filler.visit(line)) for line in lines)
        heads = [key if p.default is p.empty or is_step and key in self.own_steps else f"{key}={self.value(key, p.default)}"
                 for key, p in parameters.items()]
        self.definitions[name] = f"def {name}({', '.join(heads)}):\n" + textwrap.indent(body, "    ")

    def check(self, parts: list[ast.AST], variables: list[str]) -> None:
        for part in parts:
            if not isinstance(part, PLAIN):
                raise Unreadable(f"it holds Python's {type(part).__name__}")
            if isinstance(part, ast.BinOp) and "e" in variables and ast.unparse(part).startswith("e ** "):
                raise Unreadable("it takes a power of a variable e")
            if isinstance(part, ast.Attribute) and part.attr in OVER_ENTRIES:
                raise Unreadable(f"{part.attr} goes over the entries of an array")
        for name in variables:
            if self.spellings.setdefault(spelling(name), name) != name:
                raise Unreadable(f"{name} and {self.spellings[spelling(name)]} are too much alike")

    def value(self, name: str, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, (numbers.Real, sympy.Expr)):
            raise Unreadable(f"{name} is a {type(value).__name__}")
        return f"({formula(value, self.names)})"


class Filler(ast.NodeTransformer):
    """Puts in the values of outer variables. A name that Python does not know stays, as a constant or a force."""

    def __init__(self, source: Source, scope: dict[str, Any], variables: set[str]) -> None:
        self.source, self.variables = source, variables
        self.outer = {name: value for name, value in scope.items() if name not in variables}

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        """Put in a library's constant, other than those that the program knows exactly."""
        root, *path = ast.unparse(node).split(".")
        if inspect.ismodule(self.outer.get(root)) and all(map(str.isidentifier, path)):
            value = functools.reduce(lambda owner, name: getattr(owner, name, None), path, self.outer[root])
            if isinstance(value, float) and value not in (math.pi, math.e):
                return ast.Name(self.source.value(node.attr, value))
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.Name:
        if node.id not in self.outer:
            if node.id in ("int", "len", "round", "sum", "divmod", "bool", "complex") and node.id not in self.variables:
                raise Unreadable(f"it calls Python's {node.id}")
            return node
        value = self.outer[node.id]
        if inspect.ismodule(value) and is_of_a_library(value):
            return ast.Name("torch" if value.__name__ == "torch" else "np")
        if isinstance(value, sympy.FunctionClass):
            return ast.Name(self.source.names.of(value) if hasattr(value, "name") else value.__name__.lower())
        if callable(value) and is_of_a_library(value):
            return ast.Name("np." + value.__name__)
        if inspect.isfunction(value):
            name = "own_" + node.id if node.id.lower() in RESERVED else node.id
            self.source.add(value, name)
            return ast.Name(name)
        return ast.Name(self.source.value(node.id, value))
