"""The [life.law] table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, blame
from ..life.laws.base import K_UNIT, GrowthLaw, require_positive
from ..life.laws.bs7910 import BS7910
from ..life.laws.corrections import (
    Adedipe,
    Elber,
    ElHaddad,
    HuangMoan,
    Kujawski,
    RatioCorrection,
    Walker,
    Zhan,
)
from ..life.laws.power import MultiStage, Paris, RateTable
from ..life.laws.seawater import Arutyunyan, Jakubowski
from ..life.laws.wide_range import Forman, SaxenaHudak
from ..reading.table import Table
from .models import build, named, subtable
from .sections import FileOptions

LAWS: dict[str, type[GrowthLaw]] = {
    "paris": Paris,
    "multi_stage": MultiStage,
    "table": RateTable,
    "forman": Forman,
    "saxena_hudak": SaxenaHudak,
    "bs7910": BS7910,
    "jakubowski": Jakubowski,
    "arutyunyan": Arutyunyan,
}
CORRECTIONS: dict[str, type[RatioCorrection]] = {
    "elber": Elber,
    "walker": Walker,
    "kujawski": Kujawski,
    "huang_moan": HuangMoan,
    "zhan": Zhan,
    "adedipe": Adedipe,
}
_WRAPPERS = ("ratio_correction", "short_crack")


@dataclass(frozen=True)
class _ShortCrack:
    length: float | None = None
    fatigue_limit: float | None = None


@dataclass(frozen=True)
class LawReader:
    path: Path
    locate: Callable[[str], Path]
    notes: list[str]

    def read(self, table: Mapping[str, Any], place: str = "life.law") -> GrowthLaw:
        with blame(f"{self.path}: [{place}]"):
            kind = named(table, LAWS)
            law = self._tabulated(table) if kind is RateTable else build(kind, table, _WRAPPERS)
            wrappers = {key: subtable(table, key) for key in _WRAPPERS if key in table}
        plain = law
        if (given := wrappers.get("ratio_correction")) is not None:
            with blame(f"{self.path}: [{place}.ratio_correction]"):
                correction, made = named(given, CORRECTIONS), {"law": law}
                if correction is Adedipe and "air" in given:
                    made["air"] = self.read(subtable(given, "air"), f"{place}.ratio_correction.air")
                law = build(correction, given, tuple(made)[1:], **made)
        if (given := wrappers.get("short_crack")) is not None:
            with blame(f"{self.path}: [{place}.short_crack]"):
                law = _short_crack(build(_ShortCrack, given), law, plain)
        return law

    def _tabulated(self, table: Mapping[str, Any]) -> GrowthLaw:
        if not isinstance(table.get("file"), str):
            raise ValueError('file is missing: name the table, as in file = "rates.csv"')
        given = {key: table[key] for key in FileOptions.model_fields if key in table}
        rows = FileOptions.parse(given, self.path, "life", "law").read(self.locate(table["file"]))
        self.notes.extend(rows.notes)
        delta_k, rates, units = _rates(rows)
        if units and table.get("units", units) != units:
            raise ValueError(
                f"units = {table['units']!r}, but {rows.path.name} is headed in {units!r}"
            )
        keys = {"units": units} if units else {}
        if (stalled := delta_k[rates == 0]).size:  # rows of no growth mark the threshold
            if stalled.max() > delta_k[rates != 0].min(initial=np.inf):
                raise InputError(
                    f"{rows.path}: da/dN is 0 at ΔK = {stalled.max():g}, above a row that grows"
                )
            keys["threshold"] = stalled.max()
        made = {"delta_k": tuple(delta_k[rates != 0]), "rates": tuple(rates[rates != 0])}
        return build(
            RateTable, keys | dict(table), ("file", *FileOptions.model_fields, *_WRAPPERS), **made
        )


def _rates(table: Table) -> tuple[np.ndarray, np.ndarray, Any]:
    """ΔK and da/dN in order, and the system of units that the header names, if any."""
    k_column = table.find("delta_K", "dK", "ΔK", "K_range", "K")
    rate_column = table.find("da/dN", "da_dN", "rate", "growth_rate")
    if not table.names and table.width == 2:  # in either system, the rate is by far the smaller
        rate_column, k_column = (
            int(i) for i in np.argsort([table.numbers(i).max() for i in (0, 1)])
        )
    if k_column is None or rate_column is None:
        raise InputError(
            f"{table.path} needs the columns delta_K and da/dN, "
            f"but has {', '.join(table.names) or table.width}"
        )
    systems = {_system(table, column) for column in (k_column, rate_column)} - {None}
    if len(systems) > 1:
        raise InputError(
            f"{table.path} mixes two systems of units. Give m/cycle with MPa√m, "
            "or mm/cycle with N/mm^1.5"
        )
    order = np.argsort(table.numbers(k_column))
    return (
        table.numbers(k_column)[order],
        table.numbers(rate_column)[order],
        systems.pop() if systems else None,
    )


def _system(table: Table, column: int) -> str | None:
    unit = (table.units[column] or "").lower().replace(" ", "")
    if not unit:
        return None
    if unit.startswith(("mm", "n/mm", "nmm", "mpa")) and "mm" in unit:
        return "mm"
    if unit == "m" or unit.startswith(("m/", "mpa")):
        return "m"
    raise InputError(
        f"{table.path}: the unit {table.units[column]!r} is not known. Convert to m/cycle and MPa√m"
    )


def _short_crack(given: _ShortCrack, law: GrowthLaw, plain: Any) -> GrowthLaw:
    require_positive(given, "length", "fatigue_limit")
    if given.length and not given.fatigue_limit:
        return ElHaddad(law, given.length)
    if given.length or not given.fatigue_limit:
        raise ValueError("give just one of length and fatigue_limit")
    if not plain.threshold:
        raise ValueError("fatigue_limit needs the law's threshold: give it in [life.law]")
    return ElHaddad.from_fatigue_limit(
        law, plain.threshold * K_UNIT[plain.units], given.fatigue_limit
    )
