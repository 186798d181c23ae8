"""The joints, described by their dimensions in mm and degrees. Each checks itself when made."""

import cmath
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, ClassVar, Literal, NamedTuple

from .curves import Arc
from .outline import OVERHANG, Outline, ThreePoint, flat_underside, mirrored_underside, right_half
from .toes import Toe, grooved_toe, largest_radius, rounded_toe, toe_angle

NOT_CASE_KEYS = {"points", "position"}  # a scan's file gives these
UNITS = {"angle": "°", "sides": "", "section": "", "alignment": "", "taper": ""}
"""Of the keys that are not in mm."""
EXTRAS = {"groove_depth", "groove_radius", "root", "convexity", "penetration"}
"""Keys that are 0 unless in use."""
_MAY_BE_ZERO = {"radius", "smoothing", *EXTRAS}
_LENGTH_RANGE = (1e-4, 1e3)  # in T; Gmsh becomes unreliable beyond
_THINNEST_COVER, _THICKEST_OTHER = 0.1, 5.0  # in T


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

    @property
    def caution(self) -> str | None:
        """What the model leaves out that may shorten this joint's life, as a warning."""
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
    """A joint whose two toes are equally far from x = 0."""

    radius: float = 0.0
    groove_depth: float = 0.0
    groove_radius: float = 0.0

    @abstractmethod
    def _flank(self) -> Arc:
        """From the sharp left toe upward, in T."""

    @property
    def footprint(self) -> float:
        return -2 * self._flank().start.real * self.thickness

    def _toe(self, flank: Arc) -> Toe:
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
        toe = self._toe(self._flank())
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
class CoverPlate(_Welded):
    """A plate that lies on one face, or one on each, held only by a fillet across each end."""

    type: ClassVar[str] = "cover_plate"
    cover_thickness: float
    cover_length: float
    leg: float
    angle: float
    convexity: float = 0.0
    penetration: float = 0.0
    """How far each weld is fused in under the cover. The rest of that face is unfused."""
    sides: int = 1

    @property
    def caution(self) -> str | None:
        if not self._roots():
            return None
        return (
            "Only the toe of the cover plate's weld is assessed. A small weld may crack first "
            "from its root, at the end of the unfused face."
        )

    def _flank(self) -> Arc:
        return _fillet(-self.cover_length / 2, self.leg, self.angle, self.convexity, self.thickness)

    def _roots(self) -> tuple[Arc, ...]:
        half = (self.cover_length / 2 - self.penetration) / self.thickness
        if half < -_LENGTH_RANGE[0]:
            raise ValueError(
                f"penetration = {self.penetration:g} is over half of cover_length. "
                f"{self.cover_length / 2:g} mm fuses the whole face"
            )
        faces = (0, -1)[: int(self.sides)] if half > _LENGTH_RANGE[0] else ()
        return tuple(Arc(complex(-half, y), complex(half, y)) for y in faces)

    def outline(self) -> Outline:
        weld, top = self._flank().end.imag, self.cover_thickness / self.thickness
        if top < _THINNEST_COVER:
            raise ValueError(
                f"cover_thickness = {self.cover_thickness:g} is under {_THINNEST_COVER:g} "
                "times the thickness"
            )
        if weld > top + _LENGTH_RANGE[0]:
            raise ValueError(
                f"leg = {self.leg:g} at angle = {self.angle:g} makes a weld "
                f"{weld * self.thickness:.4g} mm high, above cover_thickness = "
                f"{self.cover_thickness:g}"
            )
        is_full_size = weld > top - _LENGTH_RANGE[0]
        return self._symmetric_outline(
            weld if is_full_size else top, sides=self.sides, roots=self._roots()
        )

    def measures(self) -> list[Measure]:
        corner = complex(self.cover_length / 2, self.cover_thickness)
        length = f"cover {self.cover_length:g} long"
        length += f", fused for {self.penetration:g} at each end" if self.penetration else ""
        return [
            Measure(length, -corner.conjugate(), corner, "above"),
            Measure(f"{self.cover_thickness:g}", corner.real, corner, "right"),
            _leg(self.cover_length, self.leg),
        ]


@dataclass(frozen=True, kw_only=True)
class _Capped(_Welded):
    width: float
    height: float | None = None
    angle: float | None = None
    sides: int = 1

    def _toe_angle(self, chord: complex) -> float:
        """Of a circular cap over `chord`, in mm, against the plate."""
        if self.angle is not None and self.height is None:
            slope = math.radians(self.angle)
        elif self.height is not None and self.angle is None:
            slope = cmath.phase(chord) + 2 * math.atan(2 * self.height / abs(chord))
        else:
            raise ValueError("a butt weld's cap takes either height or angle: give just one")
        if slope > math.radians(85.001):
            raise ValueError(
                f"height = {self.height:g} makes a toe angle of {math.degrees(slope):.0f}°; "
                "the limit is 85°"
            )
        return slope


@dataclass(frozen=True, kw_only=True)
class Butt(_Capped):
    """A circular cap, `width` from toe to toe, given by its `height` or by its toe `angle`."""

    type: ClassVar[str] = "butt"

    def _flank(self) -> Arc:
        half, slope = self.width / 2 / self.thickness, self._toe_angle(self.width)
        return Arc(complex(-half), 1j * half * math.tan(slope / 2), -slope)

    def outline(self) -> Outline:
        return self._symmetric_outline(None, sides=self.sides)

    def measures(self) -> list[Measure]:
        edge, crown = self.width / 2, self._flank().end.imag * self.thickness
        return [Measure(f"width {self.width:g}, {crown:.3g} high", -edge, edge, "above")]


@dataclass(frozen=True, kw_only=True)
class UnequalButt(_Capped):
    """A butt weld to a thicker plate, cracked at the toe on the thinner one.

    The loads are those in the thinner plate, so the thicker bears any moment of their offset.
    """

    type: ClassVar[str] = "unequal_butt"
    other_thickness: float
    alignment: float = 0.5
    """The share of the extra thickness that is on the cracked face: 0.5 centres the plates."""
    taper: float = 4.0
    """Each face climbs by 1 in `taper`, from the thinner plate's toe to the thicker's face."""

    @property
    def eccentricity(self) -> float:
        """From the thinner plate's mid-plane to the thicker's, toward the cracked face, mm."""
        return (self.alignment - 0.5) * (self.other_thickness - self.thickness)

    @property
    def caution(self) -> str | None:
        if not self.eccentricity:
            return None
        return (
            "The plates' mid-planes are e = (alignment - 0.5)(other_thickness - thickness) apart, "
            "and the membrane load leaves all of that moment to the thicker plate. Give the "
            "thinner plate's share as bending: midway between pins, it is 3e/T times the "
            "membrane stress."
        )

    def _steps(self) -> tuple[float, float]:
        """How far the thicker plate stands out on the cracked face and on the other, in T."""
        extra = self.other_thickness / self.thickness - 1
        if not 0 <= extra <= _THICKEST_OTHER - 1:
            raise ValueError(
                f"other_thickness = {self.other_thickness:g} must be 1 to {_THICKEST_OTHER:g} "
                f"times thickness = {self.thickness:g}, which is the thinner, cracked plate's"
            )
        return self.alignment * extra, (1 - self.alignment) * extra

    def _chord(self, step: float) -> Arc:
        """From toe to toe. A small step is bridged by the weld alone, at less than the taper."""
        half = self.width / 2 / self.thickness
        climb = 2 * half / self.taper
        return Arc(
            complex(-half), complex(half, step if climb > step - _LENGTH_RANGE[0] else climb)
        )

    def _cap(self, step: float) -> Arc:
        chord = self._chord(step)
        across = (chord.end - chord.start) * self.thickness
        bulge = self._toe_angle(across) - cmath.phase(across)
        if bulge < -1e-9:
            raise ValueError(
                f"angle = {self.angle:g} is under the {math.degrees(cmath.phase(across)):.3g}° at "
                "which the weld climbs to the thicker plate. Raise angle or taper"
            )
        return Arc(chord.start, chord.end, -2 * bulge if bulge > 1e-6 else 0.0)

    def _flank(self) -> Arc:
        return self._cap(self._steps()[0]).part(0, 0.5)

    def outline(self) -> Outline:
        front, back = self._steps()
        half = self.width / 2 / self.thickness
        end = max(half, self.taper * max(front, back) - half) + OVERHANG * (1 + front + back)

        def beyond(far_toe: complex, step: float) -> tuple[Arc, ...]:
            """What is left of the taper, and the thicker plate's face."""
            shoulder = complex(far_toe.real + self.taper * (step - far_toe.imag), step)
            face = Arc(shoulder, complex(end, step))
            return (face,) if shoulder == far_toe else (Arc(far_toe, shoulder), face)

        def capped(step: float) -> tuple[Toe, tuple[Arc, ...]]:
            cap = self._cap(step)
            toe, rest = self._toe(cap.part(0, 0.5)), cap.part(0.5, 1)
            return toe, (*toe.after, Arc(rest.start, cap.end, rest.turn), *beyond(cap.end, step))

        toe, after = capped(front)
        left = toe.before[0].start
        if self.sides == 2:
            under, rest = capped(back)
            other_face = (Arc(left, under.before[0].end), *under.before[1:], *rest)
        elif back:
            chord = self._chord(back)
            other_face = (Arc(left, chord.start), chord, *beyond(chord.end, back))
        else:
            other_face = (Arc(left, complex(end)),)
        return Outline(toe.before, after, mirrored_underside(other_face), toe.zone, toe.radius)

    def measures(self) -> list[Measure]:
        edge, corner = self.width / 2, self.outline().after[-1].end * self.thickness
        cap = f", {self.height:g} high" if self.height else ""
        plate, run = self.other_thickness, self.taper * max(self._steps()) * self.thickness
        return [
            Measure(f"width {self.width:g}{cap}", -edge, edge, "above"),
            Measure(f"taper up to 1:{self.taper:g}", -edge, max(edge, run - edge), "below"),
            Measure(f"{plate:g}", corner - 1j * plate, corner, "right"),
        ]


PARAMETRIC: tuple[type[Joint], ...] = (
    Plate,
    TJoint,
    Cruciform,
    Stub,
    Butt,
    CoverPlate,
    UnequalButt,
)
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
    elif name == "alignment":
        if not 0 <= value <= 1:
            raise ValueError(f"alignment = {value:g} is outside 0 to 1: it is a share, not mm")
    elif name == "taper":
        if not 1 <= value <= 20:
            raise ValueError(f"taper = {value:g} is outside 1 to 20: for a slope of 1:4, give 4")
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
