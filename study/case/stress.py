"""The [life.stress] table."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import PositiveFloat, model_validator

from ...calibration.splines import Floats
from ...errors import InputError
from ...life.initiation import YEAR
from ...life.loading import ConstantAmplitude, History, Loading, Spectrum, load_shares
from ...readers.loads import RANGES, cycle_counts, spectrum_columns, stresses
from ...readers.table import Table
from .sections import FileOptions

_FROM_A_FILE = {"scale", "load", "duration", "repeats_per_year", *FileOptions.model_fields}
_KEYS = {
    "constant amplitude": {*RANGES, "ratio"},
    "history": {"history", "column", "offset", *_FROM_A_FILE},
    "spectrum": {"spectrum", "columns", "ratio", *_FROM_A_FILE},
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
        if kind == "constant amplitude" and not given & set(RANGES):
            raise ValueError(f"give a stress range ({', '.join(RANGES)}), a history or a spectrum")
        for key in sorted(given & {"history", "spectrum", "scale"}):
            if not getattr(self, key):
                raise ValueError(f"{key} = {getattr(self, key)!r} would give no stress at all")
        if len(given & {"frequency", "duration", "repeats_per_year"}) > 1:
            raise ValueError("give just one of frequency, duration and repeats_per_year")
        return self

    def loading(self, locate: Callable[[str], Path], notes: list[str]) -> Loading:
        if (name := self.history or self.spectrum) is None:
            ranges = {
                key: np.array(getattr(self, key)) for key in RANGES if key in self.model_fields_set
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
            raise ValueError(f"load is missing: say which of {', '.join(RANGES)} the history is")
        if self.column is None and table.width > 1:
            choices = ", ".join(table.names) or f"1 to {table.width}"
            raise ValueError(f"column is missing: {table.path.name} has the columns {choices}")
        stress = stresses(
            table, table.column(1 if self.column is None else self.column), self.scale
        )
        stress += self.offset
        return History(stress, self.load, self.degree_of_bending, duration)

    def _spectrum(self, table: Table, duration: float | None, notes: list[str]) -> Spectrum:
        columns = spectrum_columns(table, self.columns, notes)
        if ("range" in columns) != (self.load is not None):
            raise ValueError(
                f"load names the stress in a column called range, and {table.path.name} has "
                f"{', '.join(columns)}: {'remove' if self.load else 'add'} it"
            )
        if "ratio" in columns and "ratio" in self.model_fields_set:
            raise ValueError(f"ratio is also a column of {table.path.name}: remove one of them")
        ranges = {
            str(self.load) if name == "range" else name: stresses(table, column, self.scale)
            for name, column in columns.items()
            if name in (*RANGES, "range")
        }
        if "cycles" not in columns or not ranges:
            raise InputError(
                f"{table.path} needs a column of cycles and one of stress ranges, but has "
                f"{', '.join(table.names) or table.width}"
            )
        cycles = cycle_counts(table, columns["cycles"])
        ratio = (
            table.numbers(columns["ratio"])
            if "ratio" in columns
            else np.full(len(table), self.ratio)
        )
        table.refuse(cycles < 0, "cycles must be 0 or more")
        table.refuse(np.sum([*ranges.values()], axis=0) < 0, "the stress range must be 0 or more")
        table.refuse(ratio >= 1, "ratio must be below 1")
        return Spectrum(
            cycles=cycles, **self._by_load(ranges), ratio=ratio, duration=duration, origin=None
        )
