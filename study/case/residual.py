"""The [residual_stress] table: any stress on the crack plane."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from ...errors import InputError, blame
from ...fe.face_stress import CrackPlaneStress
from ...readers.table import Table
from ...readers.table.names import comparable
from ...readers.units import MM_PER, MPA_PER, column_factor, factor_of, header_unit, millimetres
from .sections import FileOptions, LengthUnit

_DEPTH_NAMES = ("depth", "depth_mm", "z", "a", "distance")
_STRESS_NAMES = ("stress", "stress_MPa", "normal", "sigma", "residual_stress")


class ResidualSection(FileOptions):
    polynomial: Annotated[list[float], Field(min_length=1, max_length=20)] | None = None
    points: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = None
    file: str | None = None
    column: str | int | None = None
    unit: LengthUnit | None = None

    @model_validator(mode="after")
    def _one_source(self) -> "ResidualSection":
        if sum(map(bool, (self.polynomial, self.points, self.file))) != 1:
            raise ValueError("give just one of polynomial, points and file")
        if self.polynomial and self.unit:
            raise ValueError("a polynomial is in depth / T, so it takes no unit")
        if self.column is not None and not self.file:
            raise ValueError("column chooses among the stresses of a file: give one, or remove it")
        return self

    def stress(self, locate: Callable[[str], Path], notes: list[str]) -> CrackPlaneStress:
        if self.file:
            table = self.read(locate(self.file))
            notes += table.notes
            return _from_rows(table, self.column, self.unit, notes)
        if self.points:
            depths, normal = np.array(self.points).T
            return CrackPlaneStress(depths=depths * MM_PER[self.unit or "mm"], normal=normal)
        return CrackPlaneStress(polynomial=tuple(self.polynomial or ()))


def _from_rows(
    table: Table, chosen: str | int | None, unit: str | None, notes: list[str]
) -> CrackPlaneStress:
    depth, shear = table.find(*_DEPTH_NAMES) if table.names else 0, table.find("shear")
    if depth is None:
        has = ", ".join(table.names)
        raise InputError(f"{table.path} needs the columns depth and stress, but has {has}")
    others = [column for column in range(table.width) if column not in (depth, shear)]
    normal = _only_stress(table, others, notes) if chosen is None else table.column(chosen)
    if normal not in others:
        what = "depth" if normal == depth else "shear"
        raise InputError(f"{table.path}: column = {chosen!r} is the {what}. Choose the stress")
    depths = millimetres(table, depth, unit)
    order = np.argsort(depths, kind="stable")

    def stresses(column: int) -> tuple[float, ...]:
        return tuple(table.numbers(column)[order] * (column_factor(table, column, MPA_PER) or 1.0))

    with blame(f"{table.path}:"):
        return CrackPlaneStress(
            depths=tuple(depths[order]),
            normal=stresses(normal),
            shear=() if shear is None else stresses(shear),
        )


def _only_stress(table: Table, columns: list[int], notes: list[str]) -> int:
    """The column that must be the stress, although the case chose none."""
    if not columns:
        raise InputError(f"{table.path} needs the columns depth and stress, but has no stress")
    if not table.names and len(columns) == 1:
        return columns[0]
    names = {column: table.names[column] if table.names else "" for column in columns}
    named = [c for c in columns if comparable(names[c]) in map(comparable, _STRESS_NAMES)]
    in_mpa = [c for c in columns if factor_of(header_unit(table, c, MPA_PER) or "", MPA_PER)]
    numeric = [c for c in columns if c in in_mpa or table.is_numeric(c)] or columns
    if len(named) == 1 or (len(numeric) == 1 and in_mpa):
        column = (named or in_mpa)[0]
        if len(numeric) > 1 or not named:
            notes.append(
                f"The column {names[column]} of {table.path.name} is taken as the stress that "
                "opens the crack. Set column to choose another."
            )
        return column
    choices = [f'"{names[c]}"' if names[c] else str(c + 1) for c in numeric]
    raise InputError(
        f"{table.path}: which column is the stress normal to the crack, across the weld? "
        f"In [residual_stress], set column = {' or '.join(choices)}"
    )
