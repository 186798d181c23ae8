"""The [joint] table of a measured profile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from ...meshes.profile import Profile
from ...readers.dxf import sections_from_dxf
from ...readers.sections import Sections, sections_from_rows
from .joint import as_numbers
from .sections import FileOptions, LengthUnit, nearest

_NUMBERS = ("thickness", "section", "toe", "toe_position", "smoothing", "attachment", "sides")
_TOES = {"left": [1], "right": [2], "both": [1, 2]}


class ProfileSection(FileOptions):
    type: Literal["profile"]
    file: str
    unit: LengthUnit | None = None
    columns: Annotated[list[Any], Field(min_length=2, max_length=3)] | None = None
    flip: bool = False
    origin: Literal["toe", "peak"] = "toe"
    thickness: Any
    section: Any = None
    toe: Any = None
    toe_position: Any = None
    smoothing: Any = None
    attachment: Any = None
    sides: Any = None


@dataclass(frozen=True)
class ScannedJoints:
    """The profiles of one file, by the values of their keys."""

    table: ProfileSection
    sections: Sections
    numbers: dict[str, list[float]]

    @classmethod
    def read(cls, table: ProfileSection, locate: Callable[[str], Path]) -> "ScannedJoints":
        path = locate(table.file)
        if path.suffix.lower() == ".dxf":
            sections = sections_from_dxf(path, table.unit)
        else:
            sections = sections_from_rows(table.read(path), table.unit, table.columns)
        given = {key: value for key in _NUMBERS if (value := getattr(table, key)) is not None}
        if isinstance(table.toe, str):
            if table.toe not in _TOES:
                raise ValueError(f"unknown toe {table.toe!r}. {nearest(table.toe, _TOES)}")
            given["toe"] = _TOES[table.toe]
        every_section = list(range(1, len(sections.points) + 1))
        if every_section[1:]:
            given.setdefault("section", every_section)
        numbers = {key: as_numbers(key, value) for key, value in given.items()}
        if "toe_position" in numbers:
            numbers["toe_position"] = [x * sections.mm_per_unit for x in numbers["toe_position"]]
        return cls(table, sections, numbers)

    @property
    def swept(self) -> dict[str, list[float]]:
        return {key: values for key, values in self.numbers.items() if values[1:]}

    def make(self, chosen: Mapping[str, float]) -> Profile:
        keys: dict[str, Any] = {key: values[0] for key, values in self.numbers.items()} | {**chosen}
        section, count = keys.get("section", 1), len(self.sections.points)
        if section not in range(1, count + 1):
            raise ValueError(
                f"section = {section:g}, but {self.table.file} has sections 1 to {count}"
            )
        points = self.sections.points[int(section) - 1]
        upright = points.conj() if self.table.flip else points
        try:
            return Profile(points=tuple(upright.tolist()), origin=self.table.origin, **keys)
        except ValueError as error:
            raise ValueError(f"{self.table.file}: {error}") from error
