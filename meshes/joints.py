"""The joints, described by their dimensions in mm and degrees. Each checks itself when made."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, ClassVar, Literal, NamedTuple

from .curves import Arc
from .outline import OVERHANG, Outline, ThreePoint, flat_underside, mirrored_underside, right_half
from .toes import Toe, grooved_toe, largest_radius, rounded_toe, toe_angle

NOT_CASE_KEYS = {"points", "position"}  # a scan's file gives these
UNITS = {"angle": "°", "sides": "", "section": ""}
"""Of the keys that are not in mm."""
EXTRAS = {"groove_depth", "groove_radius", "root", "convexity"}
"""Keys that are 0 unless in use."""
_MAY_BE_ZERO = {"radius", "smoothing", *EXTRAS}
_LENGTH_RANGE = (1e-4, 1e3)  # in T; Gmsh becomes unreliable beyond


class Measure(NamedTuple):
    """A dimension line for a drawing, between two points in mm."""

    text: str
    start: complex
    end: complex
    side: Literal["right", "above", "below"]


@dataclass(frozen=True, kw_only=True)
class Joint(ABC):
    """A plate of `thickness` T, and whatever is welded to it."""

    type: ClassVar[str]
    thickness: float
    origin: Literal["toe", "peak"] = "toe"
    """Start the crack at the toe, or where the uncracked surface stress peaks."""

    def __post_init__(self) -> None:
        if self.origin not in ("toe", "peak"):
            raise ValueError(f"origin = {self.origin!r} is neither 'toe' nor 'peak'")
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in self.sweepable and (value is not None or field.default is not None):
                _check_number(field.name, value, self.thickness)
        self.outline()

    @property
    def dimensions(self) -> dict[str, float]:
        """Every number that describes the joint, by its key in a case file."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.name in self.sweepable}
        return {name: float(value) for name, value in values.items() if isinstance(value, Real)}

    @property
    def sweepable(self) -> set[str]:
        return {field.name for field in fields(self)} - {"origin", *NOT_CASE_KEYS}

    @property
    def keys(self) -> dict[str, float | str]:
        """The joint as a case file would give it. Extras that are not in use are left out."""
        used = {name: v for name, v in self.dimensions.items() if v or name not in EXTRAS}
        return {"type": self.type, **used, **({"origin": "peak"} if self.origin == "peak" else {})}

    @property
    def loads(self) -> tuple[str, ...]:
        return ("membrane", "bending") + (("three_point",) if "span" in self.dimensions else ())

    @property
    def footprint(self) -> float | None:
        """The length from toe to toe, mm: the L of the handbook formulas."""
        return None

    @abstractmethod
    def outline(self) -> Outline: ...

    def measures(self) -> list[Measure]:
        """What a drawing should show besides T and the toe."""
        return []


@dataclass(frozen=True, kw_only=True)
class Plate(Joint):
    """A plain plate with an edge crack."""

    type: ClassVar[str] = "plate"

    def outline(self) -> Outline:
        before, after = Arc(complex(-OVERHANG), 0j), Arc(0j, complex(OVERHANG))
        return Outline((before,), (after,), flat_underside([before, after]), (-0.1, 0.1), math.inf)


@dataclass(frozen=True, kw_only=True)
class _Welded(Joint):
    """A joint that is symmetric about x = 0, with the same toe all round."""

    radius: float = 0.0
    groove_depth: float = 0.0
    groove_radius: float = 0.0

    @abstractmethod
    def _flank(self) -> Arc:
        """From the sharp left toe upward, in T."""

    @property
    def footprint(self) -> float:
        return -2 * self._flank().start.real * self.thickness

    def _toe(self) -> Toe:
        flank = self._flank()
        limit = largest_radius(flank) * self.thickness
        if self.radius > limit:
            raise ValueError(
                f"radius = {self.radius:g} does not fit: its arc would run off the flank. "
                f"Use less than {limit:.4g} mm, or a longer flank"
            )
        toe = rounded_toe(flank, self.radius / self.thickness)
        if not self.groove_depth:
            return toe
        if not self.groove_radius:
            raise ValueError("groove_depth needs a groove_radius above 0")
        if self.groove_depth > 0.25 * self.thickness:
            raise ValueError(
                f"groove_depth = {self.groove_depth:g} is over a quarter of the thickness"
            )
        bottom = flank.start - 1j * self.groove_depth / self.thickness
        return grooved_toe(toe, bottom, self.groove_radius / self.thickness)

    def _symmetric_outline(
        self,
        top_height: float | None,
        *,
        sides: int = 1,
        span: float | None = None,
        roots: tuple[Arc, ...] = (),
    ) -> Outline:
        """Carry the flank up to a flat top at `top_height` (in T), if any, and mirror it."""
        toe = self._toe()
        rise, top_face = toe.after, []
        if top_height is not None:
            corner = complex(rise[-1].end.real, top_height)
            if top_height > self._flank().end.imag:
                rise = (*rise, Arc(rise[-1].end, corner))
            top_face = [Arc(corner, -corner.conjugate())]
        after = (*rise, *top_face, *right_half(toe.before + rise))
        underside = (flat_underside if sides == 1 else mirrored_underside)(toe.before + after)
        three_point = None
        if span is not None:
            shortest = (0.5 - 2 * toe.before[0].end.real) * self.thickness
            if span < shortest:
                raise ValueError(
                    f"span = {span:g} puts the supports under the weld or within T/4 of its toe. "
                    f"Use more than {shortest:.4g} mm"
                )
            three_point = ThreePoint(top_face[0], span / self.thickness)
        return Outline(toe.before, after, underside, toe.zone, toe.radius, roots, three_point)


@dataclass(frozen=True, kw_only=True)
class _Filleted(_Welded):
    attachment: float
    leg: float
    angle: float
    height: float | None = None
    convexity: float = 0.0
    """How far the flank bulges above its chord; negative for a concave fillet."""

    def _flank(self) -> Arc:
        return _fillet(-self.attachment / 2, self.leg, self.angle, self.convexity, self.thickness)

    def measures(self) -> list[Measure]:
        height = self._top_height() * self.thickness
        return [*attachment_measures(self.attachment, height), _leg(self.attachment, self.leg)]

    def _top_height(self) -> float:
        weld = self._flank().end.imag
        if self.height is None:
            return max(2.0, weld + 0.5)
        if self.height / self.thickness < weld + _LENGTH_RANGE[0]:
            raise ValueError(
                f"height = {self.height:g} does not clear the weld, which stands "
                f"{weld * self.thickness:.4g} mm above the plate"
            )
        return self.height / self.thickness


@dataclass(frozen=True, kw_only=True)
class TJoint(_Filleted):
    """One attachment, fully fused, with a fillet on each side."""

    type: ClassVar[str] = "t"
    span: float | None = None

    def outline(self) -> Outline:
        return self._symmetric_outline(self._top_height(), span=self.span)


@dataclass(frozen=True, kw_only=True)
class Cruciform(_Filleted):
    """An attachment on each face of the plate."""

    type: ClassVar[str] = "cruciform"
    root: float = 0.0
    """Unfused width where the plate butts against the attachment, which then carries the load."""

    def outline(self) -> Outline:
        if self.root > self.thickness:
            raise ValueError(f"root = {self.root:g} is wider than the plate is thick")
        face, half = self.attachment / 2 / self.thickness, self.root / 2 / self.thickness
        roots = tuple(
            Arc(complex(x, -0.5 - half), complex(x, -0.5 + half)) for x in (-face, face) if half
        )
        return self._symmetric_outline(self._top_height(), sides=2, roots=roots)


@dataclass(frozen=True, kw_only=True)
class Stub(_Welded):
    """A trapezoid on one face of the plate, `attachment` wide at its top."""

    type: ClassVar[str] = "stub"
    attachment: float
    height: float
    angle: float
    span: float | None = None

    def _flank(self) -> Arc:
        top = complex(-self.attachment / 2, self.height) / self.thickness
        return Arc(complex(top.real - top.imag / math.tan(math.radians(self.angle))), top)

    def outline(self) -> Outline:
        return self._symmetric_outline(self._flank().end.imag, span=self.span)

    def measures(self) -> list[Measure]:
        return attachment_measures(self.attachment, self.height)


@dataclass(frozen=True, kw_only=True)
class Butt(_Welded):
    """A circular cap, `width` from toe to toe, given by its `height` or by its toe `angle`."""

    type: ClassVar[str] = "butt"
    width: float
    height: float | None = None
    angle: float | None = None
    sides: int = 1

    def _flank(self) -> Arc:
        if self.angle is not None and self.height is None:
            slope = math.radians(self.angle)
        elif self.height is not None and self.angle is None:
            slope = 2 * math.atan(2 * self.height / self.width)
        else:
            raise ValueError("a butt weld's cap takes either height or angle: give just one")
        if slope > math.radians(85.001):
            raise ValueError(
                f"height = {self.height:g} makes a toe angle of {math.degrees(slope):.0f}°; "
                "the limit is 85°"
            )
        half = self.width / 2 / self.thickness
        return Arc(complex(-half), 1j * half * math.tan(slope / 2), -slope)

    def outline(self) -> Outline:
        return self._symmetric_outline(None, sides=self.sides)

    def measures(self) -> list[Measure]:
        edge, crown = self.width / 2, self._flank().end.imag * self.thickness
        return [Measure(f"width {self.width:g}, {crown:.3g} high", -edge, edge, "above")]


PARAMETRIC: tuple[type[Joint], ...] = (Plate, TJoint, Cruciform, Stub, Butt)
"""A joint that is named here can be given in a case file, by its `type`."""


def attachment_measures(width: float, height: float) -> list[Measure]:
    corner = complex(width / 2, height)
    return [
        Measure(f"attachment {width:g}", -corner.conjugate(), corner, "above"),
        Measure(f"height {height:.4g}", corner.real, corner, "right"),
    ]


def _leg(between_welds: float, leg: float) -> Measure:
    return Measure(f"leg {leg:g}", -between_welds / 2 - leg, -between_welds / 2, "below")


def _fillet(face: float, leg: float, angle: float, convexity: float, thickness: float) -> Arc:
    """The flank, in T, of a fillet that stands against the vertical x = `face`, in mm."""
    rise = leg * math.tan(math.radians(angle))
    turn = -4 * math.atan(2 * convexity / math.hypot(leg, rise))
    flank = Arc(complex(face - leg) / thickness, complex(face, rise) / thickness, turn)
    ends = [math.degrees(toe_angle(flank) + part) for part in (0, turn)]
    if not all(1 <= slope <= 89 for slope in ends):
        raise ValueError(
            f"convexity = {convexity:g} makes the flank slope at {ends[0]:.0f}° at the "
            f"toe and {ends[1]:.0f}° at its top. Both must lie between 1° and 89°"
        )
    return flank


def _check_number(name: str, value: Any, thickness: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} = {value!r} is not a number")
    value = float(value)
    if not math.isfinite(value):
        raise ValueError(f"{name} = {value} is not a finite number")
    if name == "angle":
        if not 10 <= value <= 85:
            raise ValueError(f"angle = {value:g} is outside 10 to 85 degrees")
    elif name in ("sides", "toe"):
        if value not in (1, 2):
            raise ValueError(f"{name} = {value:g} is neither 1 nor 2")
    elif name in ("convexity", "section", "toe_position") or (value == 0 and name in _MAY_BE_ZERO):
        return
    elif value <= 0:
        floor = "0 or more" if name in _MAY_BE_ZERO else "above 0"
        raise ValueError(f"{name} = {value:g} must be {floor}")
    elif name != "radius" and not _LENGTH_RANGE[0] <= value / thickness * 1.001 <= _LENGTH_RANGE[1]:
        raise ValueError(
            f"{name} = {value:g} is {value / thickness:.3g} times the thickness, outside "
            f"{_LENGTH_RANGE[0]:g} to {_LENGTH_RANGE[1]:g}. Are both in mm?"
        )
