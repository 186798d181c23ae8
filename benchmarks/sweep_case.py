"""The sweep that every contender solves: 60 T-joints at 25 depths, in membrane and bending."""

import csv
import math
import sys
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path

THICKNESS = 26.0
GRID = {"leg": [10, 16, 22], "angle": [30, 37.5, 45, 52.5, 60], "radius": [0.5, 1, 2, 4]}
DEPTHS = [
    *(0.001, 0.0014, 0.002, 0.003, 0.0045, 0.007, 0.01, 0.014, 0.02, 0.03, 0.04, 0.05, 0.07),
    *(0.1, 0.14, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.675, 0.75, 0.8),
]
LOADS = ("membrane", "bending")


def case_text(refinement: float = 1, **grid: Sequence[float]) -> str:
    lists = "".join(f"{key} = {list(values)}\n" for key, values in (GRID | grid).items())
    joint = f'[joint]\ntype = "t"\nthickness = {THICKNESS}\nattachment = {THICKNESS}\n{lists}'
    return f"{joint}[calibration]\na_over_t = {DEPTHS}\nrefinement = {refinement}\n"


def left_half(leg: float, angle: float, radius: float) -> dict[str, complex]:
    """The corners of the welded face, in T, with the crack's mouth at 0."""
    leg, theta, radius = leg / THICKNESS, math.radians(angle), radius / THICKNESS
    toe = radius * math.tan(theta / 2)
    weld_top = complex(toe + leg, leg * math.tan(theta))
    return {
        "toe": complex(toe),
        "arc_centre": 1j * radius,
        "arc_end": complex(toe + toe * math.cos(theta), toe * math.sin(theta)),
        "weld_top": weld_top,
        "top": complex(weld_top.real, max(2, weld_top.imag + 0.5)),
    }


def write_table(solve: Callable[[dict[str, complex], float], Sequence[float]]) -> None:
    """Write Y to the file that is named on the command line, for every nth joint if n follows."""
    every = int(sys.argv[2]) if sys.argv[2:] else 1
    with Path(sys.argv[1]).open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow([*GRID, "load", "a_over_t", "Y"])
        for joint in list(product(*GRID.values()))[::every]:
            for depth in DEPTHS:
                values = zip(LOADS, solve(left_half(*joint), depth), strict=True)
                table.writerows([*joint, load, depth, y] for load, y in values)
