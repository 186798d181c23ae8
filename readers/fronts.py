"""A crack's front, from a table of positions and depths."""

from ..errors import blame
from ..meshes.front import Front, faults
from .table import Table
from .units import MM_PER, column_factor


def _with_units(*names: str) -> list[str]:
    return [*names, *(f"{name}_{unit}" for name in names for unit in MM_PER)]


_POSITION = _with_units("position", "distance", "along", "location")
_DEPTH = _with_units("depth", "a", "crack_depth")


def front_from_rows(
    table: Table, unit: str | None, scatter: float | None, notes: list[str]
) -> Front:
    columns = table.pair(_POSITION, _DEPTH)
    factors = [column_factor(table, column, MM_PER, unit) for column in columns]
    if None in factors and set(factors) - {None, 1.0}:
        bare = table.names[columns[factors.index(None)]]
        raise ValueError(f"{table.path}: only one column has a unit. Give that of {bare} too")
    if not table.names:
        notes.append(f"{table.path.name} has no header, so it is read as position and depth.")
    positions, depths = (
        table.numbers(column) * (factor or 1.0)
        for column, factor in zip(columns, factors, strict=True)
    )
    for rows, fault in faults(positions, depths):
        table.refuse(rows, fault)
    with blame(f"{table.path}:"):
        return Front(tuple(positions), tuple(depths), scatter=scatter)
