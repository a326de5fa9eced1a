import doctest
import functools
import math
import pathlib
import pickle
import tempfile
import unittest
from fractions import Fraction

import numpy
import pandas
import sympy
from numpy import sin
from sympy.physics.mechanics import dynamicsymbols

import bchcalc

x, p, v = sympy.symbols("x p v")
STIFFNESS, h, HALVES = 4, 0.01, [0.5, 0.5]
RK4 = [[0, 0, 0, 0], [0.5, 0, 0, 0], [0, 0.5, 0, 0], [0, 0, 1, 0]], [1 / 6, 1 / 3, 1 / 3, 1 / 6]


def force(q: float) -> float:
    return -STIFFNESS * sin(q)


def verlet(x: float, v: float) -> tuple[float, float]:
    """The step is a global, and so is the stiffness."""
    v += h / 2 * force(x)
    x += h * v
    return x, v + h / 2 * force(x)


def in_a_loop(x, v, h, k=1):
    for weight in HALVES:
        v = v - weight * h * k * x
        x = x + weight * h * v
    return x, v


class InputTest(unittest.TestCase):
    def test_the_examples_of_the_help(self):
        for module in bchcalc, bchcalc._commands:
            outcome = doctest.testmod(module)
            self.assertEqual((outcome.failed, outcome.attempted > 0), (0, True))

    def test_a_function_as_a_rule(self):
        self.assertEqual(bchcalc.order(rule=verlet).order, 2)
        sixth = bchcalc.modified(rule=lambda x, h: x - h * (1 / 6) * numpy.sin(x))
        self.assertEqual(sixth.field[0]["x"], -sympy.sin(x) / 6)  # only the source has the exact fraction
        self.assertEqual(bchcalc.modified(rule=verlet).field[0], {"x": v, "v": -4 * sympy.sin(x)})
        euler = bchcalc.modified(rule=lambda x, h: x - h * math.exp(x))
        self.assertEqual(euler.field[1]["x"], -sympy.exp(2 * x) / 2)  # −F′F/2
        self.assertEqual(bchcalc.modified(rule=functools.partial(in_a_loop, k=3)).field[0], {"x": v, "v": -3 * x})
        self.assertTrue(bchcalc.check(rule=[verlet, "v = v - 2*h*sin(x); x = x + h*v; v = v - 2*h*sin(x)"]))

    def test_a_function_means_what_python_says(self):
        def slope(y):  # its h is the global, and not the step
            return ((y + h) ** 3 - (y - h) ** 3) / (2 * h)

        def finite_difference(x, v, h):
            return x + h * v, v - h * slope(x)

        def alike(x, v, h):
            φ, phi = 2 * v, 3 * x
            return x + h * φ, v - h * phi

        def xor(x, v, h):
            return x + h * v, v - h * x * (STIFFNESS ^ 2)

        def twice(x, v, h):
            h = h / 2
            return finite_difference(*finite_difference(x, v, h), h)

        def with_numpy(x, v, h):
            y = numpy.array([x, v])
            return y + h * numpy.array([v, force(q=x) * math.tau])

        def grad(y):
            return 4 * y**3

        def own_names(x, v, h):
            return x + h * v, v - h * grad(x)

        def defaults(x, v, h, dt=0.5, e=0.5):
            return x + h * v * int(2.7), v - h * x * dt * e**3

        for step in finite_difference, alike, xor, twice, with_numpy, own_names, defaults:
            with self.subTest(step.__name__):
                orbit = bchcalc.run(rule=step, step=0.1, steps=1, x0=[0.7, 0.4], state="x,v")
                numpy.testing.assert_allclose([orbit.x[1], orbit.v[1]], step(0.7, 0.4, 0.1), rtol=1e-12)
        half = h / 2
        with self.assertWarnsRegex(bchcalc.Warning, "computed from it"):
            bchcalc.modified(rule=lambda x: x - h * (1 - half) * x)
        with self.assertRaisesRegex(bchcalc.Error, "step_name"):
            bchcalc.modified(rule=lambda x, tau: x - tau * h * x)

    def test_a_function_is_not_its_edited_file(self):
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "edited.py")
            path.write_text("def step(x, h):\n    return x - h*x\n")
            scope = {}
            exec(compile(path.read_text(), path, "exec"), scope)
            path.write_text("def step(x, h):\n    return x - h*x**5\n")
            self.assertEqual(bchcalc.modified(rule=scope["step"]).field[0]["x"], -x)

    def test_calling_a_rule_loses_no_sum_and_leaves_no_symbols(self):
        memory = {"b": 0}

        def on_vectors(x, h):
            for weight in HALVES:
                x = x - weight * h * x * numpy.sum(x**2)
            return x

        def with_memory(x, h):
            memory["b"] += x
            return x - h * memory["b"] if HALVES else x

        for rule, refusal in (on_vectors, "entries of a vector"), (with_memory, "two calls"):
            with self.assertRaisesRegex(bchcalc.Error, refusal):
                bchcalc.modified(rule=rule, dim=2)
        self.assertEqual(memory, {"b": 0})

    def test_the_start_follows_the_arguments(self):
        def pendulum(u, v, dt):
            v -= dt * numpy.sin(u)
            return u + dt * v, v

        def driven(t, y, h):
            return t + h, y - 2 * h * (t + h) * y

        def reversed_order(v, x, h):
            return v - h * x, x + h * v

        for step, names in (pendulum, "uv"), (driven, "ty"), (reversed_order, "vx"):
            with self.subTest(step.__name__):
                orbit = bchcalc.run(rule=step, x0=[1.25, 0.5], step=0.1, steps=1)
                numpy.testing.assert_allclose([orbit[name][1] for name in names], step(1.25, 0.5, 0.1))
        orbit = bchcalc.run(rule=reversed_order, dim=2, x0=[1, 2, 3, 4], step=0.1, steps=1)
        self.assertEqual([orbit.v1[0], orbit.v2[0], *orbit.x[0]], [1, 2, 3, 4])

    def test_a_rule_that_draws_numbers_when_called_is_refused(self):
        rng = numpy.random.default_rng(1)
        with self.assertRaisesRegex(bchcalc.Error, "two calls"):
            bchcalc.modified(rule=lambda x, h: x - h * x * rng.random())

    def test_arrays_as_a_tableau(self):
        a, b = RK4
        exact = sympy.Matrix(a).applyfunc(sympy.Rational), sympy.Matrix([1, 2, 2, 1]) / 6
        c = [0, 0.5, 0.5, 1]
        for tableau in (a, b), (numpy.array(a), numpy.array(b), c), (c, a, b), {"A": a, "b": b}, exact:
            self.assertEqual(bchcalc.order(tableau=tableau).order, 4)
        self.assertEqual(bchcalc.order(tableau=([[Fraction(1, 2)]], [1])).order, 2)
        self.assertTrue(bchcalc.check(tableau=[exact, "rk4"]))
        with self.assertRaisesRegex(bchcalc.Error, "tableau"):
            bchcalc.order(tableau=numpy.array(a))

    def test_exact_matrices(self):
        g = sympy.Symbol("g", real=True)
        a = sympy.Matrix([[1, 0, 0, g], [0, 2, sympy.I, 0], [0, -sympy.I, 0, 0], [g, 0, 0, sympy.Rational(1, 3)]])
        b = sympy.Matrix([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 5, 0], [0, 0, 0, 0]])
        series = bchcalc.modified("A B", operator={"A": a, "B": b}, order=1).hamiltonian
        self.assertEqual(series[0], a + b)
        self.assertEqual(series[1].expand(), (-sympy.I * (b * a - a * b) / 2).expand())  # BCH for e^(−ihB) e^(−ihA)
        with self.assertRaisesRegex(bchcalc.Error, "pad it"):
            bchcalc.modified("strang", operator=[numpy.eye(3), numpy.ones((3, 3))])

    def test_a_frame_of_bodies(self):
        frame = pandas.DataFrame({"mass": [1, 2.5], "x": [0, 1.0], "y": [0, 0], "vx": [0, 0], "vy": [1e-3, -1]}, ["a, b", "#2"])
        orbit = bchcalc.run("strang", bodies=frame, potential=r"\sum_{i<j} |x_i-x_j|^2", step=0.1, steps=1e1)
        self.assertEqual(orbit.x.shape, (11, 4))
        self.assertEqual(orbit.p[0].tolist(), [0, 1e-3, 0, -2.5])
        for table in frame.to_dict("records"), frame.to_dict(), {**frame, "vy": frame.vy[::-1]}:
            again = bchcalc.run("strang", bodies=table, potential=r"\sum_i |x_i|^2", steps=1)
            self.assertEqual(again.p[0].tolist(), [0, 1e-3, 0, -2.5])
        with self.assertRaisesRegex(bchcalc.Error, "each body"):
            bchcalc.run("strang", bodies={"mass": 1, "x": [0, 1]}, potential="0")

    def test_polynomials_and_functions_of_the_time(self):
        self.assertEqual(bchcalc.modified("strang", potential=sympy.Poly(x**4), damping=0).hamiltonian[0], p**2 / 2 + x**4)
        q, momentum, theta, spin = dynamicsymbols("x p theta L")
        self.assertEqual(bchcalc.bracket(q**2, momentum**2).expression, 4 * q * momentum)
        pendulum = spin**2 / 2 - sympy.cos(theta)
        series = bchcalc.modified("strang", hamiltonian=pendulum, positions=theta, momenta=spin).hamiltonian
        self.assertEqual(series[2], spin**2 * sympy.cos(theta) / 12 - sympy.sin(theta) ** 2 / 24)


class ResultTest(unittest.TestCase):
    def test_each_result_prints_its_report_and_is_typeset(self):
        for command, arguments, keywords, typeset in [
            (bchcalc.modified, ["strang"], {"damping": "beta(x)s", "dim": 1}, r"\partial_s\tilde H &="),
            (bchcalc.modified, ["OBABO"], {"temperature": "T", "dim": 1}, r"\tilde V &="),
            (bchcalc.modified, [], {"rule": "x = x + h*y; y = y - h*y^2"}, r"\dot{x} &="),
            (bchcalc.verify, ["strang"], {}, "| global-order | 2 | 2 | pass |"),
            (bchcalc.order, ["strang"], {}, r"- \frac{1}{24}\,[A,[A,B]]"),
            (bchcalc.order, [], {"tableau": "rk4"}, r"\frac{1}{120}\,F^{(4)}(F,F,F,F)"),
            (bchcalc.series, [], {"degree": 3}, r"Z_{2} &= \frac{1}{2}\,[A,B]"),
            (bchcalc.stability, ["strang"], {"damping": 0}, r"\begin{matrix}1 - \frac{h^{2}}{2} & h"),
            (bchcalc.schemes, [], {}, "| strang | 2 | 1 |"),
            (bchcalc.magnus, [], {"order": 2}, r"\tilde H &="),
            (bchcalc.improve, ["strang"], {"order": 4}, "```"),
            (bchcalc.check, ["x = x"], {}, "```"),
        ]:
            with self.subTest(command=command.__name__, **keywords):
                result = command(*arguments, **keywords)
                self.assertEqual(str(result), command(*arguments, **keywords, format="text").rstrip())
                self.assertIn(typeset, result._repr_markdown_())

    def test_a_coordinate_keeps_its_column(self):
        orbit = bchcalc.run("strang", hamiltonian="y^2/2+sigma^2/2", positions="y", momenta="sigma", step=1, steps=1)
        self.assertEqual((orbit.sigma[1], orbit.sigma_[1]), (-0.75, 0))

    def test_a_symbol_e_is_not_eulers_number(self):
        e = sympy.Symbol("e")
        self.assertEqual(bchcalc.bracket(e**x + e**3).expression.subs({e: 2, x: 5}), 40)

    def test_sympy_takes_a_bracket(self):
        self.assertEqual(sympy.simplify(bchcalc.bracket(x**2, p**2)), 4 * x * p)

    def test_a_series_is_a_list_that_converts_on_demand(self):
        def series():
            return bchcalc.modified("strang", potential=x**2 / 2, damping=0).hamiltonian

        expected, lazy = [(p**2 + x**2) / 2, 0, p**2 / 12 - x**2 / 24], series()
        self.assertEqual((lazy[-1], sorted(lazy._waiting)), (expected[2], [0, 1]))
        for use in (list, repr, sum, sympy.Matrix, sympy.sympify, lambda s: sympy.lambdify((x, p), s)(1, 2),
                    lambda s: [1] + s, lambda s: s[1:], lambda s: expected == s,
                    lambda s: [*reversed(s)], lambda s: pickle.loads(pickle.dumps(s)), lambda s: numpy.array(s).tolist()):
            self.assertEqual(use(series()), use(expected))
