"""Writes SymPy expressions and numbers in the program's grammar."""

import math
import numbers
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from ._names import FUNCTIONS, Names
from ._program import Error

FUNCTION_NAMES = {function: name for name, function in FUNCTIONS.items()}


def number(value: Any) -> str:
    """Write a float with the digits that tell it from its neighbours, so that 0.1 is 1/10."""
    if isinstance(value, numbers.Rational):
        return str(value)
    if not math.isfinite(abs(value)):
        raise Error(f"{value} is not a finite number")
    if isinstance(value, numbers.Real) or not isinstance(value, numbers.Complex):
        return str(value)
    return f"({value.real} + ({value.imag})*sqrt(-1))" if value.imag else str(value.real)


def formula(value: Any, names: Names) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, sympy.MatrixBase) and value.shape == (1, 1):
        value = value[0]
    if getattr(value, "shape", None) == () and not isinstance(value, (numbers.Number, sympy.Basic)):
        value = value.item()  # an array of no dimension
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if isinstance(value, sympy.Basic):
        return expression(value, names)
    if isinstance(value, sympy.FunctionClass):
        return names.of(value)
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        return number(value)
    raise Error(f"expected a string, a number or a SymPy expression, not a {type(value).__name__}")


def operand(e: Any, names: Names) -> str:
    is_bare = e.is_Symbol or e.is_Function or e.is_Integer and e >= 0
    return expression(e, names) if is_bare else f"({expression(e, names)})"


def expression(e: Any, names: Names) -> str:
    if e.is_Symbol or isinstance(e, sympy.Indexed) or names.is_moving(e):
        return names.of(e)
    if e.is_Rational:
        return str(e)
    if e.is_Float:
        return number(float(e)) if e._prec <= 53 else str(e)
    if e.is_Add:
        return " + ".join(expression(term, names) for term in e.args).replace("+ -", "- ")
    if e.is_Mul:
        return "*".join(operand(factor, names) for factor in e.args)
    if e.is_Pow:
        base = operand(e.base, names)  # the program would take a bare e for Euler's number
        return f"{'(1*e)' if base == 'e' else base}^{operand(e.exp, names)}"
    if isinstance(e, sympy.Equality):
        return f"{expression(e.lhs, names)} = {expression(e.rhs, names)}"
    if isinstance(e, (sympy.Derivative, sympy.Subs)):
        return derivative(e, names)
    if isinstance(e, sympy.Sum) and not e.doit().has(sympy.Sum):
        return operand(e.doit(), names)
    constant = {sympy.pi: "pi", sympy.E: "exp(1)", sympy.I: "sqrt(-1)"}.get(e)
    return constant or call(e, names)


def call(e: Any, names: Names) -> str:
    arguments = e.args[:1] if isinstance(e, sympy.Heaviside) else e.args
    if isinstance(e, AppliedUndef):
        name = names.of(e.func)
    elif e.func in FUNCTION_NAMES:
        name = FUNCTION_NAMES[e.func]
    else:
        raise Error(f"bchcalc has no {type(e).__name__}, as in {e}")
    return f"{name}({', '.join(expression(argument, names) for argument in arguments)})"


def derivative(e: Any, names: Names) -> str:
    """Write the derivative of an undefined function by its slots, which is right at any point."""
    inner, point = (e.expr, dict(zip(e.variables, e.point))) if isinstance(e, sympy.Subs) else (e, {})
    if isinstance(inner, sympy.Derivative) and names.is_moving(inner.expr):
        raise Error(f"{inner} is a velocity; write the terms in positions and momenta")
    if isinstance(inner, sympy.Derivative) and isinstance(inner.expr, AppliedUndef):
        arguments = inner.expr.args
        if all(variable in arguments and sum(argument.has(variable) for argument in arguments) == 1 for variable in inner.variables):
            slots = "".join(f"∂{slot}" for slot in sorted(arguments.index(variable) + 1 for variable in inner.variables))
            return f"{slots} {call(inner.expr.xreplace(point), names)}"
    if e.doit() == e:
        raise Error(f"bchcalc cannot read {e}")
    return operand(e.doit(), names)
