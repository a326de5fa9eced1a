"""REBOUND's side of the suite planets. It takes the table, G, the Sun's mass and a method, then as planets.c."""

import csv
import sys
import time

import rebound

table, gravity, sun, method, days, samples, steps, mode = sys.argv[1:]


def number(cell: str) -> float:
    top, _, bottom = cell.partition("/")
    return float(top) / float(bottom or 1)


def simulation() -> rebound.Simulation:
    with open(table, encoding="utf-8") as file:
        _, *rows = csv.reader(line for line in file if not line.startswith("#"))
    planets = [[number(cell) for cell in row[1:]] for row in rows]
    recoil = [-sum(planet[0] * planet[k] for planet in planets) / float(sun) for k in (4, 5, 6)]
    sim = rebound.Simulation()
    sim.G = float(gravity)
    for body in [[float(sun), 0, 0, 0, *recoil], *planets]:
        sim.add(**dict(zip(["m", "x", "y", "z", "vx", "vy", "vz"], body)))
    sim.move_to_com()
    sim.dt = float(days) / (int(samples) * int(steps))
    if method == "saba":
        sim.integrator = "saba"
        settings = sim.ri_saba
        settings.type = "(10,6,4)"
    else:
        sim.integrator = "whfast"
        settings = sim.ri_whfast
        settings.corrector = 17
        settings.kernel = "lazy" if method == "lazy" else "default"
    settings.safe_mode, settings.keep_unsynchronized = 0, 1
    return sim


def largest_error() -> float:
    sim = simulation()
    start, worst = sim.energy(), 0.0
    for _ in range(int(samples)):
        sim.steps(int(steps))
        sim.synchronize()
        worst = max(worst, abs(sim.energy() / start - 1))
    return worst


def seconds() -> float:
    sim = simulation()
    start = time.perf_counter()
    sim.steps(int(samples) * int(steps))
    sim.synchronize()
    return time.perf_counter() - start


print(largest_error() if mode == "error" else min(seconds() for _ in range(15)))
