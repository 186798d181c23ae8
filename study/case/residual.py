"""The [residual_stress] table: any stress on the crack plane."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from ...errors import blame
from ...fe.face_stress import CrackPlaneStress
from ...readers.table import Table
from ...readers.units import MM_PER, MPA_PER, column_factor
from .sections import FileOptions, LengthUnit

_DEPTH_NAMES = ("depth", "depth_mm", "z", "a", "distance")
_STRESS_NAMES = ("stress", "stress_MPa", "normal", "sigma", "residual_stress")


class ResidualSection(FileOptions):
    polynomial: Annotated[list[float], Field(min_length=1, max_length=20)] | None = None
    points: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = None
    file: str | None = None
    unit: LengthUnit | None = None

    @model_validator(mode="after")
    def _one_source(self) -> "ResidualSection":
        if sum(map(bool, (self.polynomial, self.points, self.file))) != 1:
            raise ValueError("give just one of polynomial, points and file")
        if self.polynomial and self.unit:
            raise ValueError("a polynomial is in depth / T, so it takes no unit")
        return self

    def stress(self, locate: Callable[[str], Path], notes: list[str]) -> CrackPlaneStress:
        if self.file:
            table = self.read(locate(self.file))
            notes += table.notes
            return _from_rows(table, self.unit)
        if self.points:
            depths, normal = np.array(self.points).T
            return CrackPlaneStress(depths=depths * MM_PER[self.unit or "mm"], normal=normal)
        return CrackPlaneStress(polynomial=tuple(self.polynomial or ()))


def _from_rows(table: Table, unit: str | None) -> CrackPlaneStress:
    (depth, normal), shear = table.pair(_DEPTH_NAMES, _STRESS_NAMES), table.find("shear")
    depths = table.numbers(depth) * (column_factor(table, depth, MM_PER, unit) or 1.0)
    order = np.argsort(depths, kind="stable")

    def stresses(column: int) -> tuple[float, ...]:
        return tuple(table.numbers(column)[order] * (column_factor(table, column, MPA_PER) or 1.0))

    with blame(f"{table.path}:"):
        return CrackPlaneStress(
            depths=tuple(depths[order]),
            normal=stresses(normal),
            shear=() if shear is None else stresses(shear),
        )
