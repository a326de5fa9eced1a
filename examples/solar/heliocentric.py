"""Turn a table of bodies into democratic heliocentric coordinates.

    python3 heliocentric.py bodies.csv > planets.csv

The table has a header, and the columns name, mass, x, y, z, vx, vy, vz in this order, in any inertial frame.
Its first body is the star. The result has the planets' positions relative to the star, and their velocities
relative to the centre of mass.
"""

import csv
import sys
from fractions import Fraction

COLUMNS = ["name", "mass", "x", "y", "z", "vx", "vy", "vz"]


def number(cell: str) -> Fraction:
    """Read a decimal, or a ratio such as 1/1.3e8."""
    top, _, bottom = cell.partition("/")
    return Fraction(top) / Fraction(bottom or 1)


def main(path: str) -> None:
    """Print the planets of the table in a file."""
    with open(path, encoding="utf-8-sig") as file:
        header, *rows = csv.reader(line for line in file if line.strip() and not line.startswith("#"))
    if [title.strip().partition(" ")[0] for title in header] != COLUMNS:
        sys.exit(f"{path}: the columns must be {', '.join(COLUMNS)}")
    masses = [number(row[1]) for row in rows]
    if masses[0] < max(masses):
        sys.exit(f"{path}: the star must come first, and {rows[0][0]} is not the heaviest body")
    states = [[number(cell) for cell in row[2:]] for row in rows]
    star = states[0][:3]
    centre = [sum(mass * state[k] for mass, state in zip(masses, states)) / sum(masses) for k in (3, 4, 5)]

    name, mass = rows[0][:2]
    print(f"# Positions relative to {name}, whose mass is {mass}; velocities relative to the centre of mass.")
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(header)
    for row, state in zip(rows[1:], states[1:]):
        table.writerow(row[:2] + [repr(float(value - origin)) for value, origin in zip(state, star + centre)])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
