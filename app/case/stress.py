"""The [life.stress] table."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import PositiveFloat, model_validator

from ..calibration.splines import Floats
from ..errors import InputError
from ..life.initiation import YEAR
from ..life.loading import LOADS, ConstantAmplitude, History, Loading, Spectrum, load_shares
from ..reading.table import Table
from ..reading.units import MPA_PER, factor_of, header_unit
from .sections import FileOptions, nearest

_RANGES = (*LOADS, "hot_spot")
_FROM_A_FILE = {"scale", "load", "duration", "repeats_per_year", *FileOptions.model_fields}
_KEYS = {
    "constant amplitude": {*_RANGES, "ratio"},
    "history": {"history", "column", "offset", *_FROM_A_FILE},
    "spectrum": {"spectrum", "columns", "ratio", *_FROM_A_FILE},
}
_SPECTRUM_COLUMNS = {
    "cycles": ("count", "counts", "n", "number"),
    **{load: (f"{load}_range",) for load in _RANGES},
    "range": ("stress_range", "stress", "delta_sigma"),
    "ratio": ("R", "stress_ratio"),
}


class StressSection(FileOptions):
    membrane: float = 0.0
    bending: float = 0.0
    three_point: float = 0.0
    hot_spot: float = 0.0
    degree_of_bending: float | None = None
    ratio: float = 0.0
    frequency: PositiveFloat | None = None
    history: str | None = None
    spectrum: str | None = None
    column: Any = None
    columns: list[str] | None = None
    load: Literal["membrane", "bending", "three_point", "hot_spot"] | None = None
    scale: float | None = None
    offset: float = 0.0
    duration: PositiveFloat | None = None
    repeats_per_year: PositiveFloat | None = None

    @model_validator(mode="after")
    def _one_kind_of_loading(self) -> "StressSection":
        given = self.model_fields_set
        kind = next((key for key in ("history", "spectrum") if key in given), "constant amplitude")
        for key in sorted(given - _KEYS[kind] - {"degree_of_bending", "frequency"}):
            raise ValueError(f"{key} has no place beside a {kind}: remove it")
        if kind == "constant amplitude" and not given & set(_RANGES):
            raise ValueError(f"give a stress range ({', '.join(_RANGES)}), a history or a spectrum")
        if len(given & {"frequency", "duration", "repeats_per_year"}) > 1:
            raise ValueError("give just one of frequency, duration and repeats_per_year")
        return self

    def loading(self, locate: Callable[[str], Path], notes: list[str]) -> Loading:
        if (name := self.history or self.spectrum) is None:
            ranges = {
                key: np.array(getattr(self, key)) for key in _RANGES if key in self.model_fields_set
            }
            by_load = {load: float(stress) for load, stress in self._by_load(ranges).items()}
            return ConstantAmplitude(**by_load, ratio=self.ratio, frequency=self.frequency)
        table = self.read(locate(name))
        notes += table.notes
        duration = YEAR / self.repeats_per_year if self.repeats_per_year else self.duration
        loading = (
            self._history(table, duration)
            if self.history
            else self._spectrum(table, duration, notes)
        )
        if self.frequency:
            return replace(loading, duration=loading.block(False).cycles / self.frequency)
        return loading

    def _by_load(self, ranges: dict[str, Floats]) -> dict[str, Floats]:
        shares = load_shares(
            "hot_spot" if "hot_spot" in ranges else "membrane", self.degree_of_bending
        )
        if "hot_spot" not in ranges:
            return ranges
        if len(ranges) > 1:
            raise ValueError("a hot_spot stress is the whole stress: remove the other ranges")
        return {load: share * ranges["hot_spot"] for load, share in shares.items()}

    def _history(self, table: Table, duration: float | None) -> History:
        if self.load is None:
            raise ValueError(f"load is missing: say which of {', '.join(_RANGES)} the history is")
        if self.column is None and table.width > 1:
            choices = ", ".join(table.names) or f"1 to {table.width}"
            raise ValueError(f"column is missing: {table.path.name} has the columns {choices}")
        stress = self._in_mpa(table, table.column(1 if self.column is None else self.column))
        stress += self.offset
        return History(stress, self.load, self.degree_of_bending, duration)

    def _spectrum(self, table: Table, duration: float | None, notes: list[str]) -> Spectrum:
        columns = self._spectrum_columns(table, notes)
        if ("range" in columns) != (self.load is not None):
            raise ValueError(
                f"load names the stress in a column called range, and {table.path.name} has "
                f"{', '.join(columns)}: {'remove' if self.load else 'add'} it"
            )
        if "ratio" in columns and "ratio" in self.model_fields_set:
            raise ValueError(f"ratio is also a column of {table.path.name}: remove one of them")
        stresses = {name: column for name, column in columns.items() if name in (*_RANGES, "range")}
        if "cycles" not in columns or not stresses:
            raise InputError(
                f"{table.path} needs a column of cycles and one of stress ranges (membrane, "
                "bending "
                f"or range), but has {', '.join(table.names) or table.width}"
            )
        for name, column in columns.items():
            values = table.numbers(column)
            if (faulty := values >= 1 if name == "ratio" else values < 0).any():
                cure = "below 1" if name == "ratio" else "0 or more"
                raise InputError(
                    f"{table.path}, line {table.lines[faulty][0]}: {name} must be {cure}"
                )
        ranges = {
            str(self.load) if k == "range" else k: self._in_mpa(table, c)
            for k, c in stresses.items()
        }
        return Spectrum(
            cycles=table.numbers(columns["cycles"]),
            **self._by_load(ranges),
            ratio=table.numbers(columns["ratio"]) if "ratio" in columns else self.ratio,
            duration=duration,
        )

    def _spectrum_columns(self, table: Table, notes: list[str]) -> dict[str, int]:
        names = self.columns
        if names is None and table.names:
            found = {name: table.find(name, *others) for name, others in _SPECTRUM_COLUMNS.items()}
            columns = {name: column for name, column in found.items() if column is not None}
            if unused := [name for i, name in enumerate(table.names) if i not in columns.values()]:
                notes.append(
                    f"In {table.path.name}, these columns are not used: {', '.join(unused)}."
                )
            return columns
        if names is None:
            names = ["cycles", "range"] if table.width == 2 else ["cycles", "membrane", "bending"]
            notes.append(
                f"{table.path.name} has no header, so its columns are read as {', '.join(names)}. "
                "Set `columns` if that is wrong."
            )
        used = [name for name in names if name != "-"]
        for name in set(used) - set(_SPECTRUM_COLUMNS):
            raise ValueError(f"unknown column {name!r}. {nearest(name, _SPECTRUM_COLUMNS)}")
        if len(names) != table.width or len(set(used)) < len(used):
            raise ValueError(
                f"{table.path.name} has {table.width} columns: name each once in `columns`, "
                'or "-" to skip it'
            )
        return {name: names.index(name) for name in used}

    def _in_mpa(self, table: Table, column: int) -> Floats:
        """`scale` is MPa for each unit of the column, whatever its header says."""
        factor = self.scale
        if factor is None:
            unit = header_unit(table, column, MPA_PER)
            name = table.names[column] if table.names else ""
            factor = factor_of(unit, MPA_PER) if unit else None if "strain" in name.lower() else 1.0
            if factor is None:
                raise ValueError(
                    f"{name} in {table.path.name} is not a stress: give scale, the MPa for each of "
                    "its units (0.21 for microstrain in steel)"
                )
        return factor * table.numbers(column)
