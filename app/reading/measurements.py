"""Test results: crack depth against cycles, and lives against stress."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..calibration.splines import Floats
from ..errors import InputError
from .numbers import to_number
from .table import Table
from .units import MM_PER, MPA_PER, column_factor

_CYCLES = ("cycles", "N", "life", "kcycles", "kilocycles", "cycles_to_failure", "Nf", "endurance")
_DEPTH = ("depth", "a", "crack_depth", "crack_length", "length", "depth_mm", "a_mm")
_STRESS = ("stress_range", "stress", "S", "delta_sigma", "range", "stress_range_MPa", "stress_MPa")
_THOUSANDS = re.compile(r"(?<![a-z])(kc|k ?cycles?|kilocycles?|thousands?)(?![a-z])")
_MULTIPLE = re.compile(r"(?<![a-z])(mcycles?|mega|million|log|lg|ln)|\d{3}|10\^|1e\d")
_RAN_OUT = dict.fromkeys(("1", "yes", "y", "true", "x", "runout", "run-out", "run out"), True)
_RAN_OUT |= dict.fromkeys(("", "0", "no", "n", "false", "failed", "failure"), False)
_MARKS_RUN_OUT = re.compile(r"run[ _-]?out|unbroken|censored|no failure", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """The user's choices, by name or number. Those left out are found by their headers."""

    cycles: str | None = None
    cycles_scale: float | None = None
    depth: str | None = None
    stress: str | None = None
    run_out: str | None = None
    groups: Sequence[str] = ()
    thickness: bool = False
    where: Sequence[str] = ()


@dataclass(frozen=True)
class FatigueTests:
    stress: Floats
    cycles: Floats
    run_out: NDArray[np.bool_]
    groups: list[str] | None
    thickness: Floats | None


def growth_readings(
    table: Table, chosen: Columns, notes: list[str]
) -> dict[str, tuple[Floats, Floats]]:
    """Each specimen's cycles and depths in mm."""
    specimen, cycles, depth = table.find("specimen", "test", "id"), chosen.cycles, chosen.depth
    if not (cycles or depth) and table.width in (2, 3) and _has_no_telling_header(table):
        specimen = 0 if table.width == 3 else None
        cycles, depth = str(table.width - 1), str(table.width)
        order = "specimen, " * (table.width - 2)
        hint = "" if chosen.cycles_scale else " If those are thousands, add --cycles-scale 1000."
        notes.append(f"{table.path.name} is read as {order}cycles, depth in mm.{hint}")
    n = _cycles(table, _column(table, cycles, "--cycles", _CYCLES), chosen.cycles_scale, notes)
    column = _column(table, depth, "--depth", _DEPTH)
    a = table.numbers(column) * (column_factor(table, column, MM_PER) or 1.0)
    _refuse(table, table.lines[a < 0], "the depth must not be negative")

    names = np.array(["1"] * len(table) if specimen is None else table.texts(specimen))
    _refuse(table, table.lines[names == ""], "the specimen is not named. Name it on every row")
    readings = {}
    for name in dict.fromkeys(names.tolist()):
        rows = np.flatnonzero(names == name)
        backward = table.lines[rows[1:][np.diff(n[rows]) <= 0]]
        _refuse(table, backward, "the cycles must increase. Is a specimen column missing?")
        readings[name] = n[rows], a[rows]
    return readings


def fatigue_tests(table: Table, chosen: Columns, notes: list[str]) -> FatigueTests:
    stress, cycles = chosen.stress, chosen.cycles
    if not (stress or cycles or table.names) and table.width == 2:
        stress, cycles = "1", "2"
        notes.append(f"{table.path.name} has no header: it is read as stress range, then cycles.")
    used = [
        _column(table, stress, "--stress", _STRESS),
        _column(table, cycles, "--cycles", _CYCLES),
    ]
    s = table.numbers(used[0]) * (column_factor(table, used[0], MPA_PER) or 1.0)
    n = _cycles(table, used[1], chosen.cycles_scale, notes)
    _refuse(table, table.lines[(s <= 0) | (n <= 0)], "the stress and the life must be above 0")

    rows, thickness = _selected(table, chosen.where, used), None
    if chosen.thickness:
        used.append(_column(table, None, "its header", ("thickness", "T", "thickness_mm")))
        thickness = (table.numbers(used[-1]) * (column_factor(table, used[-1], MM_PER) or 1))[rows]
    used += (grouping := [table.column(key) for key in chosen.groups])
    labels = [" / ".join(row) for row in zip(*map(table.texts, grouping), strict=True)]
    run_out = _run_outs(table, chosen.run_out, used)
    if unused := [name for column, name in enumerate(table.names) if column not in used]:
        notes.append(f"These columns play no part, so the tests are pooled: {', '.join(unused)}.")
    groups = np.array(labels)[rows].tolist() if labels else None
    return FatigueTests(s[rows], n[rows], run_out[rows], groups, thickness)


def _has_no_telling_header(table: Table) -> bool:
    """None at all, or one such as R's V1, V2, V3."""
    return all(re.fullmatch(r"(?i:v|x|col(?:umn)?|var)? ?\d*", name) for name in table.names)


def _column(table: Table, given: str | None, flag: str, aliases: Sequence[str]) -> int:
    column = table.find(*aliases) if given is None else table.column(given)
    if column is None:
        found = ", ".join(table.names) or f"1 to {table.width}"
        raise InputError(
            f"{table.path} has no column {aliases[0]}: name one of {found} with {flag}"
        )
    return column


def _cycles(table: Table, column: int, scale: float | None, notes: list[str]) -> Floats:
    """Thousands are recognised by the header. Any other multiple needs `scale`."""
    name, unit = table.names[column] if table.names else "", table.units[column] or "-"
    heading = f"{name} {unit}".lower()
    if scale is None and _THOUSANDS.search(heading):
        scale = 1000
        notes.append(f"{name} in {table.path.name} is read as thousands of cycles.")
    if scale is None and (unit.lower() not in ("-", "1", "cycles") or _MULTIPLE.search(heading)):
        raise InputError(
            f"{table.path}: column {column + 1} does not seem to be in plain cycles. "
            "Give the cycles in each of its units with --cycles-scale"
        )
    if scale is not None and not 0 < scale < np.inf:
        raise InputError(f"--cycles-scale {scale:g} must be above 0")
    return table.numbers(column) * (scale or 1.0)


def _run_outs(table: Table, given: str | None, used: list[int]) -> NDArray[np.bool_]:
    column = table.column(given) if given else table.find("run_out", "censored", "unbroken")
    if column is None:
        for other in (other for other in range(table.width) if other not in used):
            heading = table.names[other] if table.names else ""
            if _MARKS_RUN_OUT.search(" ".join([heading, *table.texts(other)])):
                raise InputError(
                    f"{table.path}: column {other + 1} seems to mark run-outs. "
                    f"Name it with --run-out {other + 1}, or remove it"
                )
        return np.zeros(len(table), dtype=bool)
    used.append(column)
    words = [text.lower() for text in table.texts(column)]
    unknown = table.lines[~np.isin(words, list(_RAN_OUT))]
    _refuse(table, unknown, "a run-out is marked yes or 1, and a failure no or 0")
    return np.array([_RAN_OUT[word] for word in words])


def _selected(table: Table, conditions: Sequence[str], used: list[int]) -> NDArray[np.bool_]:
    rows = np.ones(len(table), dtype=bool)
    for key, _, value in (condition.partition("=") for condition in conditions):
        used.append(table.column(key))
        word, number = value.strip().lower(), to_number(value.strip())
        rows &= [
            text.lower() == word or (number is not None and table.parse_number(text) == number)
            for text in table.texts(used[-1])
        ]
        if not rows.any():
            raise InputError(f"{table.path} has no test left with {key} = {value}")
    return rows


def _refuse(table: Table, faulty_lines: NDArray[np.intc], fault: str) -> None:
    if len(faulty_lines):
        raise InputError(f"{table.path}, line {faulty_lines[0]}: {fault}")
