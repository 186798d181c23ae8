"""Tables of lives against stress."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..calibration.splines import Floats
from ..errors import InputError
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
from .table.numbers import to_number
from .units import MM_PER, column_factor

_YES, _NO = ("1", "yes", "y", "true", "x"), ("", "0", "no", "n", "false")
_RAN_OUT = re.compile(
    r"run[ _-]?outs?|ran out|\br[./]?o\b|unbroken|censored|survived|not? (fail|broken)"
)
_FAILED = re.compile(r"fail(ed|ure)?|broken?|fractured?|cracked|f")


@dataclass(frozen=True)
class FatigueTests:
    stress: Floats
    cycles: Floats
    run_out: NDArray[np.bool_]
    groups: list[str] | None
    thickness: Floats | None


def fatigue_tests(table: Table, chosen: Columns, notes: list[str]) -> FatigueTests:
    if not (chosen.stress or chosen.cycles or table.names) and table.width == 2:
        stress, cycles = 0, 1
        notes.append(f"{table.path.name} has no header: it is read as stress range, then cycles.")
    else:
        stress = chosen_column(table, chosen.stress, "--stress", STRESS)
        cycles = chosen_column(table, chosen.cycles, "--cycles", CYCLES)
    s, (n, is_longer) = stress_ranges(table, stress, notes), _lives(table, cycles)
    n = n * cycles_factor(table, cycles, chosen.cycles_scale, notes)

    used = [stress, cycles]
    rows, thickness = _selected(table, chosen.where, used), None
    if chosen.thickness:
        used.append(chosen_column(table, None, "its header", ("thickness", "T", "thickness_mm")))
        thickness = (table.numbers(used[-1]) * (column_factor(table, used[-1], MM_PER) or 1))[rows]
    grouping = [table.column(key) for key in chosen.groups]
    groups = _labels(table, grouping)[rows].tolist() if grouping else None

    used += grouping
    marks = table.column(chosen.run_out) if chosen.run_out else _run_out_column(table, used)
    run_out = is_longer if marks is None else is_longer | _run_outs(table, marks)
    note_unused(table, [*used, marks], notes)
    return FatigueTests(s[rows], n[rows], run_out[rows], groups, thickness)


def _lives(table: Table, column: int) -> tuple[Floats, NDArray[np.bool_]]:
    """And which of them are written as >2000000."""
    texts = table.texts(column)
    is_longer = np.array([text.startswith(">") for text in texts])
    if is_longer.any():
        lives = np.array([table.parse_number(text.lstrip("> ")) for text in texts], dtype=float)
    else:
        lives = table.numbers(column)
    table.refuse(~(lives > 0), "the life must be a number above 0")
    return lives, is_longer


def _run_out_column(table: Table, used: Sequence[int]) -> int | None:
    found = []
    for column in (column for column in range(table.width) if column not in used):
        name, words = heading(table, column), {text.lower() for text in table.texts(column)}
        are_flags = words <= {*_YES, *_NO}
        if any(map(_RAN_OUT.search, [name, *words])) or (are_flags and _FAILED.fullmatch(name)):
            found.append(column)
        elif are_flags and words & set(_YES) and words & set(_NO):
            raise InputError(
                f"{table.path}: column {column + 1} holds flags. If they mark run-outs, add "
                f"--run-out {column + 1}; if not, use it with --group or --where, or remove it"
            )
    if found[1:]:
        numbers = " and ".join(str(column + 1) for column in found)
        raise InputError(f"{table.path}: columns {numbers} mark run-outs. Pick one with --run-out")
    return found[0] if found else None


def _run_outs(table: Table, column: int) -> NDArray[np.bool_]:
    words = [text.lower() for text in table.texts(column)]
    said, is_yes = np.array([bool(_RAN_OUT.search(w)) for w in words]), np.isin(words, _YES)
    if said.any() and not is_yes.any():
        return said  # remarks, in which all else describes a failure
    known = said | is_yes | np.isin(words, _NO) | [bool(_FAILED.fullmatch(w)) for w in words]
    table.refuse(~known, f"column {column + 1} must say yes or no, or else run-out or failed")
    if _FAILED.fullmatch(heading(table, column)):
        return np.asarray(said | np.isin(words, _NO))
    return np.asarray(said | is_yes)


def _labels(table: Table, columns: Sequence[int]) -> NDArray[np.str_]:
    """Each in its first spelling, so that Air and air are one group."""
    labels = [" / ".join(row) for row in zip(*map(table.texts, columns), strict=True)]
    first = {label.lower(): label for label in reversed(labels)}
    return np.array([first[label.lower()] for label in labels])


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
