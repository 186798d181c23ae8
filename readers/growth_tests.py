"""Tables of crack depth against cycles."""

import re
from dataclasses import dataclass

import numpy as np

from ..calibration.splines import Floats
from .measurements import (
    CYCLES,
    STRESS,
    Columns,
    chosen_column,
    cycles_factor,
    heading,
    note_unused,
    stress_ranges,
)
from .table import Table
from .units import MM_PER, column_factor

_DEPTH = ("depth", "a", "crack_depth", "crack_length", "length", "depth_mm", "a_mm")
_SPECIMEN = ("specimen", "test", "id", "coupon")


@dataclass(frozen=True)
class GrowthTests:
    readings: dict[str, tuple[Floats, Floats]]
    """Each specimen's cycles, and its depths in mm."""
    stress_ranges: dict[str, float]
    """Empty if the table has none."""


def growth_tests(table: Table, chosen: Columns, notes: list[str]) -> GrowthTests:
    specimen, cycles, depth = _columns(table, chosen, notes)
    n = table.numbers(cycles) * cycles_factor(table, cycles, chosen.cycles_scale, notes)
    a = table.numbers(depth) * (column_factor(table, depth, MM_PER) or 1.0)
    table.refuse(a < 0, "the depth must not be negative")
    names = np.array(["1"] * len(table) if specimen is None else table.texts(specimen))
    table.refuse(names == "", "the specimen is not named. Name it on every row")
    stress = table.find(*STRESS, "stress_amplitude")
    ranges = None if stress is None else stress_ranges(table, stress, notes)
    note_unused(table, [specimen, cycles, depth, stress], notes)

    tests, waiting = GrowthTests({}, {}), 0
    for name in dict.fromkeys(names.tolist()):
        rows = np.flatnonzero(names == name)
        cure = "Is the row repeated, or does a column need naming with --specimen?"
        table.refuse(rows[1:][np.diff(n[rows]) <= 0], f"the cycles must increase. {cure}")
        fall = -np.diff(a[rows])
        too_far = fall > np.maximum(0.25 * a[rows[:-1]], 0.1 * np.ptp(a[rows]))
        table.refuse(rows[1:][too_far], "the depth falls too far for noise. Is there a typo?")
        if ranges is not None:
            table.refuse(rows[ranges[rows] != ranges[rows[0]]], "a specimen's stress changes")
            tests.stress_ranges[name] = float(ranges[rows[0]])
        # Until it first changes, the depth is only the flaw's, or nothing has been detected.
        moved = int(np.argmax(a[rows] != a[rows[0]]))
        start = max(moved - 1, 0) if a[rows[0]] else moved
        tests.readings[name], waiting = (n[rows[start:]], a[rows[start:]]), waiting + start
    if waiting:
        notes.append(f"{waiting} readings from before the cracks began to grow are left out.")
    return tests


def _columns(table: Table, chosen: Columns, notes: list[str]) -> tuple[int | None, int, int]:
    """Of the specimen, the cycles and the depth."""
    specimen = table.column(chosen.specimen) if chosen.specimen else table.find(*_SPECIMEN)
    # R writes V1, V2, V3, which tells no more than having no header.
    unnamed = all(re.fullmatch(r"(?i:v|x|col(?:umn)?|var)? ?\d*", name) for name in table.names)
    if unnamed and table.width in (2, 3) and not (chosen.specimen or chosen.cycles or chosen.depth):
        order = "specimen, cycles" if table.width == 3 else "cycles"
        hint = "" if chosen.cycles_scale else " For thousands of cycles, add --cycles-scale 1000."
        notes.append(f"{table.path.name} is read as {order}, depth in mm.{hint}")
        return (0, 1, 2) if table.width == 3 else (None, 0, 1)
    cycles = chosen_column(table, chosen.cycles, "--cycles", CYCLES)
    depth = chosen_column(table, chosen.depth, "--depth", _DEPTH)
    if chosen.depth is None and "length" in heading(table, depth):
        notes.append(f"{table.names[depth]} is taken as a, the size in K = Y σ √(πa).")
    return specimen, cycles, depth
