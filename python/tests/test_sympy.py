import contextlib
import os
import random
import signal
import subprocess
import sys
import time
import unittest
import warnings
from fractions import Fraction

import numpy
import pandas
import sympy
from sympy import Function, Rational, Symbol

import bchcalc

x, p, s = sympy.symbols("x p s", real=True)
NAMES = r"gamma lambda E N S I e pi sin Pi beta O Q a_1 a1 k_B \alpha_{1} ω θ' a-b 2x x' _ diff zoo None mass".split() + ["two words"]


def random_expression(rng, leaves, depth):
    if depth == 0:
        return rng.choice(leaves)
    a, b = random_expression(rng, leaves, depth - 1), random_expression(rng, leaves, rng.randrange(depth))
    function = rng.choice([sympy.sin, sympy.cos, sympy.exp, sympy.tanh, sympy.atan, sympy.asinh, Function("f"), Function("gamma"), Function("my f")])
    return rng.choice([a + b, a - 2 * b, a * b, a / (1 + b**2), (1 + a**2) ** Rational(rng.randrange(-3, 4), 2), a**2 + b, function(a), function(a * x).diff(x)])


def value(expression, point):
    for function in {call.func for call in expression.atoms(sympy.core.function.AppliedUndef)}:
        expression = expression.replace(function, lambda u, k=len(str(function)): sympy.sin(k * u) + u**2 / 7)
    return complex(expression.doit().subs(point).evalf(30))


def children_of(pid):
    children = []
    for process in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError), open(f"/proc/{process}/status") as status:  # it may just have ended
            if f"PPid:\t{pid}\n" in status.read():
                children.append(process)
    return children


class SymPyTest(unittest.TestCase):
    def test_kapitza_pendulum(self):
        a, g, w, t = sympy.symbols("a g w t", real=True)
        hamiltonian = p**2 / 2 - (g + a * w * sympy.cos(w * t)) * sympy.cos(x)
        result = bchcalc.magnus(hamiltonian=hamiltonian, frequency=w, gauge="van-vleck", order=0)
        self.assertEqual(result.hamiltonian[0], p**2 / 2 - g * sympy.cos(x) + a**2 * sympy.sin(x) ** 2 / 4)
        self.assertEqual(result.kick[0], -a * sympy.cos(x) * sympy.sin(w * t))

    def test_expressions_come_back_equal(self):
        rng = random.Random(1)
        for _ in range(80):
            symbols = [x, p] + [Symbol(name, positive=rng.random() < 0.5 or None) for name in rng.sample(NAMES, 3)]
            expression = random_expression(rng, symbols + [Rational(3, 7), sympy.pi, sympy.E], 3)
            with warnings.catch_warnings(), self.subTest(expression=expression):
                warnings.simplefilter("ignore")
                back = bchcalc.bracket(expression).expression
                self.assertLessEqual(back.free_symbols, set(symbols))
                point = {symbol: Rational(rng.randrange(1, 20), 13) for symbol in symbols}
                self.assertAlmostEqual(value(back, point) / (1 + abs(value(expression, point))), value(expression, point) / (1 + abs(value(expression, point))), 12)

    def test_every_name_is_the_callers_own(self):
        for name in NAMES:
            k = Symbol(name, positive=True)
            with self.subTest(name=name):
                result = bchcalc.modified("strang", potential=k * x**4, kinetic=p**2 / 2, damping=0)
                potential = k * x**4  # the textbook's V″p²/12 − V′²/24
                self.assertEqual(result.hamiltonian[2], potential.diff(x, 2) * p**2 / 12 - potential.diff(x) ** 2 / 24)
                self.assertEqual(result.parameters, [name])

    def test_high_derivatives_at_a_point(self):
        for order in range(1, 7):
            derivative = Function("f")(2 * x).diff(x, order) ** 2
            self.assertEqual(bchcalc.bracket(derivative).expression, derivative)

    def test_main_job(self):
        beta = Function("beta")
        result = bchcalc.modified("strang", damping=beta(x) * s, symbols=[p])
        self.assertEqual(result.rate[0], beta(x))
        self.assertEqual(result.rate[2], result.hamiltonian[2].diff(s))
        self.assertIn(r"\tilde H &=", result._repr_latex_())
        self.assertEqual(bchcalc.modified("strang", damping="beta(x)s", symbols=[x, p, s]).rate, result.rate)

    def test_fields_rules_and_matrices(self):
        u, v, mu, h = sympy.symbols("u v mu h")
        self.assertEqual(bchcalc.modified("strang", field={"A": {u: v}, "B": {v: -u}}).field[2][u], -v / 12)
        loss = bchcalc.modified(rule="b = mu*b + ∇f(x); x = x - h*b").loss
        self.assertEqual(sympy.simplify(loss[0] - Function("f")(Symbol("x")) / (1 - mu)), 0)
        self.assertEqual(bchcalc.stability("strang", damping=0).matrix.trace(), 2 - h**2)

    def test_weights(self):
        w = 1 / (2 - 2 ** (1 / 3))
        for weights in [w, 1 - 2 * w, w], numpy.array([w, 1 - 2 * w, w]), numpy.array([w, 1 - 2 * w, w], "float32"), pandas.Series([w, 1 - 2 * w, w]):
            self.assertEqual(bchcalc.order(weights).order, 4)
        self.assertEqual(bchcalc.order([("A", Fraction(1, 2)), ("B", 1), ("A", Rational(1, 2))]).order, 2)
        self.assertEqual(bchcalc.order({"A": [0.5, 0.5], "B": [1]}).order, 2)
        self.assertEqual(bchcalc.order(bchcalc.design(order=2, stages=2)).order, 2)

    def test_orbit(self):
        orbit = bchcalc.run("bm6", potential=x**2 / 2, damping=0, x0=[-1], step=0.1, steps=20, plot=True)
        self.assertEqual(numpy.asarray(orbit).shape, pandas.DataFrame(orbit).shape)
        numpy.testing.assert_allclose(orbit[x], -numpy.cos(orbit.t), atol=1e-10)
        self.assertEqual(orbit._repr_png_()[:4], b"\x89PNG")

    def test_long_arguments_go_by_file(self):
        polynomial = sum(Rational(k, 7) * Symbol(f"coefficient{k}") * x ** (k % 9) for k in range(1, 200))
        self.assertEqual(bchcalc.modified("strang", potential=polynomial, kinetic=p**2, damping=0, order=0).hamiltonian[0], polynomial + p**2)

    def test_errors_and_warnings(self):
        for bad in "x^", sympy.erf(x), float("nan"), Function("x")(Symbol("t")).diff(), x + Symbol("x"), object():
            with self.assertRaises(bchcalc.Error):
                bchcalc.modified("strang", potential=bad)
        with self.assertWarns(bchcalc.Warning):
            bchcalc.bracket("1/2s")
        with self.assertWarns(bchcalc.Warning):
            self.assertFalse(bchcalc.check(sympy.Eq(x, x**2)))

    @unittest.skipUnless(os.path.isdir("/proc/self/task"), "needs /proc")
    def test_interrupt_leaves_no_process(self):
        script = "import bchcalc; bchcalc.run('strang', steps=10**12, every=10**11)"
        # In this folder, Python would import the source in place of the wheel.
        with subprocess.Popen([sys.executable, "-c", script], cwd="/", stderr=subprocess.DEVNULL) as python:
            children = []
            while not children and python.poll() is None:
                time.sleep(0.3)
                children = children_of(python.pid)
            time.sleep(0.2)
            python.send_signal(signal.SIGINT)
        self.assertFalse(os.path.exists(f"/proc/{children[0]}"))

    def test_optimizer(self):
        import torch

        point = torch.ones(3, requires_grad=True)
        optimizer = bchcalc.optimizer("c-hb", step=0.3, param={"gamma": 2})([point])
        for _ in range(100):
            optimizer.zero_grad()
            point.square().sum().backward()
            optimizer.step()
        self.assertLess(point.abs().max().item(), 1e-6)
