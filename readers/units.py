"""Units that a table's header, or the case file, may name."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .table import Table

MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 0.001, "in": 25.4}
MPA_PER = {"MPa": 1.0, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": 6.894757, "psi": 0.006894757}

_SPELLINGS = {
    **dict.fromkeys(("µm", "μm", "micron"), "um"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("n/mm2", "n/mm²", "n/mm^2"), "mpa"),
}


def factor_of(unit: str, known: Mapping[str, float]) -> float | None:
    name = unit.strip().lower()
    return {key.lower(): value for key, value in known.items()}.get(_SPELLINGS.get(name, name))


def header_unit(table: Table, column: int, known: Mapping[str, float]) -> str | None:
    """In brackets, in a row of units, or as the end of a name such as `depth_mm` or `rangeKsi`."""
    if table.units[column]:
        return table.units[column]
    words = table.names[column].replace("/", " ").replace("_", " ").split() if table.names else []
    if words[1:] and factor_of(words[-1], known):
        return words[-1]
    # Shorter units would be found in any word.
    ending = words[-1][1:][-3:] if words else ""
    return ending if len(ending) == 3 and factor_of(ending, known) else None


def column_factor(
    table: Table, column: int, known: Mapping[str, float], stated: str | None = None
) -> float | None:
    """To the project's unit, from the header's unit or the `stated` one; None with neither."""
    headed = header_unit(table, column, known)
    if headed is None:
        return known[stated] if stated else None
    factor = factor_of(headed, known)
    if factor is None:
        raise InputError(
            f"{table.path}: column {column + 1} is in {headed!r}, which is none of "
            f"{', '.join(known)}. Convert it, or correct the header"
        )
    if stated and factor != known[stated]:
        raise InputError(
            f"{table.path}: column {column + 1} is headed {headed!r}, but the case says "
            f'unit = "{stated}". Correct one of them'
        )
    return factor


def millimetres(table: Table, column: int, unit: str | None = None) -> NDArray[np.float64]:
    """A column of lengths, which are in mm already unless its header or `unit` says otherwise."""
    return table.numbers(column) * (column_factor(table, column, MM_PER, unit) or 1.0)
