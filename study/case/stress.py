"""The [life.stress] table."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import PositiveFloat, model_validator

from ...calibration.splines import Floats
from ...life.loading import ConstantAmplitude, History, Loading, Origin, Spectrum, load_shares
from ...readers.loads import RANGES, history_doubts, stresses
from ...readers.spectra import read_blocks
from ...readers.table import Table
from ...readers.times import time_columns
from .duration import Pace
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
        table = self.read(locate(name), keyed=not self.history)
        notes += table.notes
        return self._history(table, notes) if self.history else self._spectrum(table, notes)

    @property
    def _pace(self) -> Pace:
        return Pace(self.duration, self.repeats_per_year, self.frequency)

    def _by_load(self, ranges: dict[str, Floats]) -> dict[str, Floats]:
        shares = load_shares(
            "hot_spot" if "hot_spot" in ranges else "membrane", self.degree_of_bending
        )
        if "hot_spot" not in ranges:
            return ranges
        if len(ranges) > 1:
            raise ValueError("a hot_spot stress is the whole stress: remove the other ranges")
        return {load: share * ranges["hot_spot"] for load, share in shares.items()}

    def _history(self, table: Table, notes: list[str]) -> History:
        if self.load is None:
            raise ValueError(f"load is missing: say which of {', '.join(RANGES)} the history is")
        others = sorted({*range(table.width)} - {*time_columns(table)})
        if self.column is None and table.width > 1 and len(others) != 1:
            choices = ", ".join(table.names) or f"1 to {table.width}"
            raise ValueError(f"column is missing: {table.path.name} has the columns {choices}")
        column = min(others, default=0) if self.column is None else table.column(self.column)
        stress = stresses(table, column, self.scale)
        stress += self.offset
        duration = self._pace.of_history(table, column)
        notes += filter(None, [duration.note])
        doubts = (*history_doubts(table, column, self.scale), *filter(None, [duration.doubt]))
        origin = Origin(table.path.name, table.lines, doubts)
        return History(stress, self.load, self.degree_of_bending, duration.seconds, origin=origin)

    def _spectrum(self, table: Table, notes: list[str]) -> Spectrum:
        blocks, name = read_blocks(table, self.columns, self.scale, notes), table.path.name
        if "range" in blocks.ranges and self.load is None:
            raise ValueError(
                f"load says which of {', '.join(RANGES)} the stress in {name} is: add it"
            )
        if self.load and ("range" not in blocks.ranges or self.load in blocks.ranges):
            raise ValueError(
                f"load names the stress in a column called range, and {name} has "
                f"{', '.join(blocks.ranges)}: remove it, or say what each column is in `columns`"
            )
        if "ratio" in self.model_fields_set and not (blocks.ratio is None and blocks.mean is None):
            raise ValueError(f"ratio is also given by the columns of {name}: remove one of them")
        ranges = {str(self.load) if k == "range" else k: v for k, v in blocks.ranges.items()}
        by_frequency = float(blocks.cycles.sum()) / self.frequency if self.frequency else None
        return Spectrum(
            cycles=blocks.cycles,
            **self._by_load(ranges),
            ratio=self.ratio if blocks.ratio is None else blocks.ratio,
            mean=blocks.mean,
            duration=by_frequency or self._pace.stated,
            origin=Origin(name, blocks.lines, blocks.doubts),
        )
