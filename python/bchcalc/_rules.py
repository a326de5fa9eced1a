"""Writes a Python function as the text of an update rule."""

import ast
import inspect
import numbers
import textwrap
from collections.abc import Callable
from typing import Any, Optional

import sympy

from ._names import Names
from ._program import Error
from ._writing import formula

STEPS = ("h", "dt", "lr")
LIBRARIES = ("numpy", "math", "cmath", "sympy", "torch", "jax", "scipy")
# What the program's reader refuses, or takes for a comment. Calling the function settles these.
ONLY_BY_CALLING = (ast.For, ast.While, ast.comprehension, ast.FloorDiv, ast.Mod, ast.Starred, ast.Global, ast.Nonlocal)


class Unreadable(Exception):
    """The source does not say all that the function does."""


def text(function: Callable[..., Any], names: Names, step: Optional[str]) -> str:
    """Prefer the source, in which 1/6 is exact and a force may be unknown."""
    own = getattr(function, "__code__", None)
    steps = (step,) if step else tuple(name for name in STEPS if own and name in own.co_varnames) or STEPS
    try:
        source = Source(names, steps)
        source.add(function, "step")
        return "\n\n".join(source.definitions.values())
    except Unreadable as reason:
        return by_calling(function, names, steps, str(reason))


def definition(function: Any) -> Any:
    if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
        raise Unreadable("it is no plain function")
    try:
        if function.__name__ != "<lambda>":
            return ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
        module = ast.parse("".join(inspect.findsource(function)[0]))
    except (OSError, SyntaxError) as error:
        raise Unreadable("its source is not at hand") from error
    found = [n for n in ast.walk(module) if isinstance(n, ast.Lambda) and n.lineno == function.__code__.co_firstlineno]
    if len(found) != 1:
        raise Unreadable("its line holds another lambda")
    node: Any = ast.parse("def step(): pass").body[0]
    node.args, node.body = found[0].args, [ast.Return(found[0].body)]
    return node


class Source:
    """Gathers a function and those that it calls, with the values of their outer variables put in."""

    def __init__(self, names: Names, steps: tuple[str, ...]) -> None:
        self.names, self.steps = names, steps
        self.functions: dict[str, Any] = {}
        self.definitions: dict[str, str] = {}

    def add(self, function: Any, name: str) -> None:
        if name in self.functions:
            if self.functions[name] is not function:
                raise Unreadable(f"two functions are called {name}")
            return
        self.functions[name], node = function, definition(function)
        if any(isinstance(part, ONLY_BY_CALLING) for part in ast.walk(node)) or node.args.vararg or node.args.kwarg:
            raise Unreadable("it has a loop, a star, or one of //, % and global")
        parameters = inspect.signature(function).parameters.values()
        inner = {part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)}
        cells = dict(zip(function.__code__.co_freevars, (cell.cell_contents for cell in function.__closure__ or ())))
        outer = {key: value for key, value in {**function.__globals__, **cells}.items()
                 if key not in inner and key not in self.steps and all(key != p.name for p in parameters)}
        filler = Filler(self, outer)
        body = [ast.unparse(filler.visit(line)) for line in node.body[ast.get_docstring(node) is not None:]]
        heads = [p.name if p.default is p.empty or p.name in self.steps else f"{p.name}={self.value(p.name, p.default)}"
                 for p in parameters]
        self.definitions[name] = f"def {name}({', '.join(heads)}):\n" + textwrap.indent("\n".join(body), "    ")

    def value(self, name: str, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, (numbers.Real, sympy.Expr)):
            raise Unreadable(f"{name} is a {type(value).__name__}")
        return f"({formula(value, self.names)})"


class Filler(ast.NodeTransformer):
    """Puts in the values of outer variables. A name that Python does not know stays, as a constant or a force."""

    def __init__(self, source: Source, outer: dict[str, Any]) -> None:
        self.source, self.outer = source, outer

    def visit_Name(self, node: ast.Name) -> ast.Name:
        if node.id not in self.outer:
            return node
        value = self.outer[node.id]
        if inspect.ismodule(value) and value.__name__.partition(".")[0] in LIBRARIES:
            return ast.Name("torch" if value.__name__ == "torch" else "np")
        if isinstance(value, sympy.FunctionClass):
            return ast.Name(self.source.names.of(value) if hasattr(value, "name") else value.__name__.lower())
        if callable(value) and is_of_a_library(value):
            return ast.Name("np." + value.__name__)
        if inspect.isfunction(value):
            self.source.add(value, node.id)
            return node
        return ast.Name(self.source.value(node.id, value))


def is_of_a_library(function: Any) -> bool:
    module = getattr(function, "__module__", None) or type(function).__module__
    file = getattr(getattr(function, "__code__", None), "co_filename", "")
    is_made_by_the_user = file.startswith("<") or not hasattr(function, "__name__")
    return module.partition(".")[0] in LIBRARIES and not is_made_by_the_user


def by_calling(function: Callable[..., Any], names: Names, steps: tuple[str, ...], reason: str) -> str:
    """Call the function on symbols. A second call must agree, or it has drawn a number or kept a state."""
    try:
        parameters = inspect.signature(function).parameters.values()
        symbols = {p.name: sympy.Symbol(p.name) for p in parameters if p.default is p.empty or p.name in steps}
        first, second = function(**symbols), function(**symbols)
    except Exception as error:
        raise Error(f"the rule cannot be read, since {reason}, and calling it on symbols fails: {error}; "
                    "give its lines as a string") from error
    if first is None or first != second:
        raise Error(f"the rule cannot be read, since {reason}, and two calls do not return the same state; "
                    "give its lines as a string")
    for symbol in symbols.values():  # the caller may have a symbol of this name already
        names.names.setdefault(symbol, symbol.name)
    returned = [formula(value, names) for value in (first if isinstance(first, (tuple, list)) else [first])]
    return f"def step({', '.join(symbols)}):\n    return {', '.join(returned)}"
