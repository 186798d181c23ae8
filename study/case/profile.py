"""The [joint] table of a measured profile."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from ...meshes.curves import Points
from ...meshes.profile import Profile
from ...readers.sections import Sections, not_a_surface, sections_from_rows
from .joint import as_numbers
from .sections import FileOptions, LengthUnit, nearest

if TYPE_CHECKING:
    from ...readers.drawing.dxf import DrawnSections

_NUMBERS = ("thickness", "section", "toe", "toe_position", "smoothing", "attachment", "sides")
_TOES = {"left": [1], "right": [2], "both": [1, 2]}


class ProfileSection(FileOptions):
    type: Literal["profile"]
    file: str
    unit: LengthUnit | None = None
    columns: Annotated[list[Any], Field(min_length=2, max_length=3)] | None = None
    layer: str | list[str] | None = None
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
    upright: dict[float, Points]
    """By section number, with the metal below."""
    doubts: tuple[str, ...]

    @classmethod
    def read(cls, table: ProfileSection, locate: Callable[[str], Path]) -> "ScannedJoints":
        path = not_a_surface(locate(table.file))
        given = {key: value for key in _NUMBERS if (value := getattr(table, key)) is not None}
        sections: Sections
        doubts: tuple[str, ...] = ()
        if path.suffix.lower() == ".dxf":
            sections = drawn = _read_drawing(table, path)
            doubts = drawn.doubts
            upright = dict[float, Points](zip(drawn.numbers, drawn.points, strict=True))
            given |= {"sides": drawn.sides} if drawn.sides and table.sides is None else {}
        elif table.layer is not None:
            raise ValueError(f"layer is for a .dxf drawing, which {table.file} is not: remove it")
        else:
            sections = sections_from_rows(table.read(path), table.unit, table.columns)
            upright = {n: p.conj() if table.flip else p for n, p in enumerate(sections.points, 1)}
        if isinstance(table.toe, str):
            if table.toe not in _TOES:
                raise ValueError(f"unknown toe {table.toe!r}. {nearest(table.toe, _TOES)}")
            given["toe"] = _TOES[table.toe]
        if len(upright) > 1:
            given.setdefault("section", list(upright))
        numbers = {key: as_numbers(key, value) for key, value in given.items()}
        if "toe_position" in numbers:
            numbers["toe_position"] = [x * sections.mm_per_unit for x in numbers["toe_position"]]
        return cls(table, sections, numbers, upright, doubts)

    @property
    def swept(self) -> dict[str, list[float]]:
        return {key: values for key, values in self.numbers.items() if values[1:]}

    def make(self, chosen: Mapping[str, float]) -> Profile:
        keys: dict[str, Any] = {key: values[0] for key, values in self.numbers.items()} | {**chosen}
        section, count = keys.get("section", min(self.upright)), len(self.upright)
        if section not in self.upright:
            skips = max(self.upright) > count
            known = ", ".join(map(str, self.upright)) if skips else f"1 to {count}"
            raise ValueError(f"section = {section:g}, but {self.table.file} has sections {known}")
        points = tuple(self.upright[section].tolist())
        position = self.sections.positions.get(section)
        try:
            return Profile(points=points, position=position, origin=self.table.origin, **keys)
        except ValueError as error:
            raise ValueError(f"{self.table.file}: {error}") from error


def _read_drawing(table: ProfileSection, path: Path) -> "DrawnSections":
    from ...readers.drawing.dxf import sections_from_dxf  # ezdxf is slow to import

    thicknesses = as_numbers("thickness", table.thickness)
    if not all(0 < each < math.inf for each in thicknesses):
        raise ValueError("thickness must be above 0")
    layers = [table.layer] if isinstance(table.layer, str) else table.layer or []
    return sections_from_dxf(path, table.unit, thicknesses, layers, table.flip)
