"""Runs REBOUND's leapfrog on a table of bodies: leapfrog.py TABLE SOFTENING STEP STEPS.

Prints the seconds of the steps alone, and then the final positions.
"""

import csv
import sys
import time

import rebound


def main(table: str, softening: str, step: str, steps: str) -> None:
    sim = rebound.Simulation()
    sim.integrator, sim.gravity = "leapfrog", "basic"
    sim.softening, sim.dt = float(softening), float(step)
    with open(table) as file:
        for body in csv.DictReader(file):
            sim.add(m=float(body["mass"]), **{name: float(body[name]) for name in ("x", "y", "z", "vx", "vy", "vz")})
    start = time.perf_counter()
    sim.steps(int(steps))
    print(time.perf_counter() - start, *(value for body in sim.particles for value in body.xyz))


if __name__ == "__main__":
    main(*sys.argv[1:])
