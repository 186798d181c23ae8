"""The columns of load spectra and histories."""

import re
from collections.abc import Sequence

from ..calibration.splines import Floats
from ..errors import InputError
from ..life.loading import LOADS
from .table import Table
from .units import MPA_PER, factor_of, header_unit

RANGES = (*LOADS, "hot_spot")
_SUFFIXES = ("", "_range", "_stress", "_stress_range")
_ALIASES = {
    "cycles": ("cycles", "count", "counts", "n", "number"),
    **{load: tuple(load + suffix for suffix in _SUFFIXES) for load in RANGES},
    "range": ("range", "stress_range", "stress", "delta_sigma"),
    "ratio": ("ratio", "R", "stress_ratio"),
}
_LABELS = ("block", "bin", "no", "name", "label", "comment", "note")
_NOT_A_STRESS = re.compile(r"strain|micro|[µμε]|(?<![a-z])(ue|kn|mv|volts?|force|time|t)(?![a-z])")
_TIME = re.compile(r"(t|time|timestamp|date|seconds)([ _]s)?")


def spectrum_columns(table: Table, names: Sequence[str] | None, notes: list[str]) -> dict[str, int]:
    """By role. `names` is the user's word on every column, with "-" for one to skip."""
    headed = {}
    for role, aliases in _ALIASES.items():
        column = table.find(*(f"{alias} {unit}" for alias in aliases for unit in ("", *MPA_PER)))
        if column is not None:
            headed[role] = column
    if names is None and table.names:
        for column, name in enumerate(table.names):
            if (
                column not in headed.values()
                and name.lower() not in _LABELS
                and table.is_numeric(column)
            ):
                raise InputError(
                    f"{table.path}: the column {name!r} is none of {', '.join(_ALIASES)}. Rename "
                    'it, or name every column in `columns`, with "-" for those to skip'
                )
        return headed
    if names is None:
        names = ["cycles", "range"] if table.width == 2 else ["cycles", "membrane", "bending"]
        notes.append(
            f"{table.path.name} has no header, so its columns are read as {', '.join(names)}. "
            "Set `columns` if that is wrong."
        )
    used = [name for name in names if name != "-"]
    if len(names) != table.width or len(set(used)) < len(used) or set(used) - set(_ALIASES):
        raise ValueError(
            f"{table.path.name} has {table.width} columns: name each once in `columns`, as "
            f'{", ".join(_ALIASES)} or "-" to skip it'
        )
    for role, column in headed.items():
        if names[column] != "-" and (role == "cycles") != (names[column] == "cycles"):
            raise ValueError(
                f"columns calls {table.names[column]!r} in {table.path.name} {names[column]!r}"
            )
    return {name: names.index(name) for name in used}


def cycle_counts(table: Table, column: int) -> Floats:
    if (unit := table.units[column] or "-").lower() not in ("-", "1", "n", "cycles"):
        raise InputError(
            f"{table.path}: the cycles are headed {unit!r}. Give each block's plain count"
        )
    return table.numbers(column)


def stresses(table: Table, column: int, scale: float | None) -> Floats:
    """In MPa: converted if the header names a unit of stress, and then multiplied by `scale`."""
    unit, name = header_unit(table, column, MPA_PER), table.names[column] if table.names else ""
    factor = factor_of(unit, MPA_PER) if unit else None
    if _TIME.fullmatch(name.lower()):
        raise ValueError(f"{name} in {table.path.name} is a time: choose another column")
    is_something_else = unit not in (None, "-") or _NOT_A_STRESS.search(name.lower())
    if factor is None and scale is None and is_something_else:
        raise ValueError(
            f"{name}{f' [{unit}]' if unit else ''} in {table.path.name} is not a stress: give "
            "scale, the MPa for each of its units (0.21 for microstrain in steel)"
        )
    return (factor or 1.0) * (scale or 1.0) * table.numbers(column)
