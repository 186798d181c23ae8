"""Tables of da/dN against ΔK."""

import re
from collections.abc import Mapping

import numpy as np

from ..calibration.splines import Floats
from ..errors import InputError
from ..life.laws.base import K_UNIT, RATE_UNIT
from .table import Table

_K_NAMES = ("delta_K", "dK", "ΔK", "K_range", "K")
_PER_CYCLE = r"(/(cycles?|cyc|c|n))?"
_RATE_SPELLINGS = {"m": f"m{_PER_CYCLE}", "mm": f"mm{_PER_CYCLE}"}
_K_SPELLINGS = {
    "m": r"mpa-?(√m|m(0?\.5|1/2))|mn(/m|m-)(1\.5|3/2)",
    "mm": r"mpa-?(√mm|mm(0?\.5|1/2))|n(/mm|mm-)(1\.5|3/2)",
}


def rates_from_rows(table: Table, stated: str | None) -> tuple[Floats, Floats, str]:
    """ΔK and da/dN in order, and their system of units. A column's header overrules `stated`."""
    k_column, rate_column = table.pair(_K_NAMES, ("da/dN", "da_dN", "rate", "growth_rate"))
    if not table.names:  # in either system, the rate is by far the smaller
        rate_column, k_column = map(int, np.argsort([table.numbers(i).max() for i in (0, 1)]))
    if (ratio := table.find("R", "ratio")) is not None and np.ptp(table.numbers(ratio)):
        raise InputError(
            f"{table.path} has curves for several R: keep one, and add a ratio_correction"
        )

    k_system = _system(table, k_column, _K_SPELLINGS) or stated
    rate_system = _system(table, rate_column, _RATE_SPELLINGS) or stated
    if k_system not in K_UNIT or rate_system not in RATE_UNIT:
        raise ValueError(
            'units is missing: give "m" or "mm", '
            f"or head both columns of {table.path.name} with theirs"
        )
    system, order = stated or k_system, np.argsort(table.numbers(k_column))
    if system not in K_UNIT:
        raise ValueError(f"units = {system!r} is neither 'm' nor 'mm'")
    delta_k = table.numbers(k_column)[order] * (K_UNIT[k_system] / K_UNIT[system])
    return (
        delta_k,
        table.numbers(rate_column)[order] * (RATE_UNIT[rate_system] / RATE_UNIT[system]),
        system,
    )


def _system(table: Table, column: int, spellings: Mapping[str, str]) -> str | None:
    unit = (table.units[column] or "-").lower().replace("sqrt", "√").replace("½", "1/2")
    unit = re.sub(r"[\s()*·×^{}]|\.(?!5)", "", unit.replace(",", ".").replace("−", "-"))
    if unit == "-":
        return None
    for system, spelling in spellings.items():
        if re.fullmatch(spelling, unit):
            return system
    raise InputError(
        f"{table.path}: the unit {table.units[column]!r} is not known. Convert to m/cycle and MPa√m"
    )
