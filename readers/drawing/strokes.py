"""The curves that a drawing shows, out of their blocks and traced as points."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from ezdxf import entities as dxf
from ezdxf.document import Drawing
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from ...meshes.curves import Arc, Floats, Points, trace

_MOST_ENTITIES, _DEEPEST_BLOCK = 200_000, 50
_CURVES = (dxf.Line, dxf.Arc, dxf.Ellipse, dxf.Spline, dxf.LWPolyline, dxf.Polyline)
_ANNOTATION_LAYER = re.compile(r"(?<![a-z])(dim|anno|hatch|cent(er|re)|text|defpoints)", re.I)
_ANNOTATION_BLOCKS = ("*D", "*X")  # how R12 keeps dimensions and hatches
_SAG = 5e-6  # of a traced curve's chords, as a share of its size


@dataclass(frozen=True)
class Stroke:
    points: Points
    number: int | None
    """Among the model space's open polylines, shown or not; None for any other curve."""
    is_auxiliary: bool
    """Dashed, or on a layer that is named for annotation."""


@dataclass(frozen=True)
class _Placing:
    """What a block's entities take from the references that lead to them."""

    matrix: Matrix44 = field(default_factory=Matrix44)
    layer: str = "0"
    linetype: str = "Continuous"
    is_chosen: bool = False
    depth: int = 0


class Sheet:
    """The model space as it is shown, or only the `chosen` layers, shown or not."""

    def __init__(self, drawing: Drawing, chosen: Collection[str]) -> None:
        self.layers: set[str] = set()
        self.hidden_layers: set[str] = set()
        self.unused = Counter[str]()
        """Entities that are no curves, by type."""
        self._drawing, self._chosen = drawing, {name.lower() for name in chosen}
        self._seen = self._polylines = 0
        found = list(self._walk(drawing.modelspace(), _Placing()))
        x, y = _plane([xyz for xyz, _, _ in found])
        self.strokes = [Stroke(xyz[:, x] + 1j * xyz[:, y], n, aside) for xyz, n, aside in found]

    def _walk(
        self, entities: Iterable[dxf.DXFEntity], outer: _Placing
    ) -> Iterator[tuple[Floats, int | None, bool]]:
        for entity in entities:
            self._seen += 1
            if self._seen > _MOST_ENTITIES or outer.depth > _DEEPEST_BLOCK:
                raise ValueError(
                    f"it has over {_MOST_ENTITIES:,} entities, or a block that holds itself. "
                    "Save the weld alone"
                )
            if isinstance(entity, dxf.Insert):
                yield from self._inside(entity, self._placing(entity, outer))
            elif isinstance(entity, _CURVES) and len(vertices := _traceable(entity)) > 1:
                number = None
                is_polyline = isinstance(entity, dxf.LWPolyline | dxf.Polyline)
                if is_polyline and not outer.depth and vertices[0] != vertices[-1]:
                    number = self._polylines = self._polylines + 1
                placing = self._placing(entity, outer)
                if self._is_shown(entity, placing):
                    xyz = np.array([v.xyz for v in outer.matrix.transform_vertices(vertices)])
                    yield xyz, number, self._is_auxiliary(placing)
            else:
                self.unused[entity.dxftype()] += 1

    def _inside(
        self, insert: dxf.Insert, placing: _Placing
    ) -> Iterator[tuple[Floats, int | None, bool]]:
        # Points are moved, not entities: a stretched and turned block is then exact too.
        block, layer = insert.block(), self._layer(placing.layer)
        if block is None or block.name.upper().startswith(_ANNOTATION_BLOCKS) or not len(block):
            self.unused["INSERT"] += 1
        elif not self._chosen and layer is not None and layer.is_frozen():
            self.hidden_layers.add(placing.layer)  # a layer that is only off hides just its own
        elif not insert.dxf.invisible:
            if (clip := XClip(insert)).has_clipping_path and clip.is_clipping_enabled:
                self.unused["clipped INSERT"] += 1
                return
            for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
                matrix = each.matrix44() @ placing.matrix
                yield from self._walk(
                    block, replace(placing, matrix=matrix, depth=placing.depth + 1)
                )

    def _placing(self, entity: dxf.DXFGraphic, outer: _Placing) -> _Placing:
        name = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
        self.layers.add(name)
        layer = self._layer(name)
        inherited = {
            "BYBLOCK": outer.linetype,
            "BYLAYER": "Continuous" if layer is None else layer.dxf.linetype,
        }
        linetype = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype)
        is_chosen = outer.is_chosen or name.lower() in self._chosen
        return _Placing(outer.matrix, name, linetype, is_chosen, outer.depth)

    def _layer(self, name: str) -> dxf.Layer | None:
        return self._drawing.layers.get(name) if name in self._drawing.layers else None

    def _is_shown(self, entity: dxf.DXFGraphic, placing: _Placing) -> bool:
        if entity.dxf.invisible or (self._chosen and not placing.is_chosen):
            return False
        layer = self._layer(placing.layer)
        if layer is None or placing.layer.lower() in self._chosen:
            return True
        if layer.is_frozen() or layer.is_off():
            self.hidden_layers.add(placing.layer)
            return False
        return True

    def _is_auxiliary(self, placing: _Placing) -> bool:
        if _ANNOTATION_LAYER.search(placing.layer) and placing.layer.lower() not in self._chosen:
            return True
        if placing.linetype not in self._drawing.linetypes:
            return placing.linetype.upper() not in ("CONTINUOUS", "SOLID", "")
        return len(self._drawing.linetypes.get(placing.linetype).simplified_line_pattern()) > 1


def _plane(curves: list[Floats]) -> list[int]:
    """x and y, unless the section was cut from a solid along another plane."""
    if not curves:
        return [0, 1]
    every = np.concatenate(curves)
    if not np.abs(every).max() < 1e15:
        raise ValueError("it has a coordinate that is not a finite number. Save it again")
    x, y, z = np.ptp(every, axis=0)
    return [0, 2] if y < 1e-9 * z else [1, 2] if x < 1e-9 * z else [0, 1]


def _traceable(curve: dxf.DXFGraphic) -> list[Vec3]:
    """A degenerate curve, such as a spline through one point, draws nothing."""
    try:
        return _vertices(curve)
    except (ValueError, IndexError, ArithmeticError):
        return []


def _vertices(curve: dxf.DXFGraphic) -> list[Vec3]:
    """In the coordinates of the curve's block."""
    if isinstance(curve, dxf.Line):
        return [curve.dxf.start, curve.dxf.end]
    if isinstance(curve, dxf.Ellipse):
        return list(curve.flattening(_SAG * curve.dxf.major_axis.magnitude))
    if isinstance(curve, dxf.Spline):
        spline = curve.construction_tool()
        frame = np.array([point.xyz for point in spline.control_points])
        if spline.degree == 1:
            return list(spline.control_points)
        if np.linalg.matrix_rank(frame - frame[0], tol=_SAG * np.ptp(frame, axis=0).max()) < 2:
            return list(spline.approximate(1))
        return list(spline.flattening(_SAG * np.ptp(frame, axis=0).max()))
    if isinstance(curve, dxf.Arc):
        return list(curve.flattening(_SAG * abs(curve.dxf.radius)))
    if isinstance(curve, dxf.LWPolyline):
        return _bulged(curve, curve.get_points("xyb"), curve.dxf.elevation)
    assert isinstance(curve, dxf.Polyline)
    # A spline-fitted polyline also keeps the frame that it was fitted to.
    kept = [v for v in curve.vertices if not v.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    if curve.is_2d_polyline:
        return _bulged(curve, [v.format("xyb") for v in kept], Vec3(curve.dxf.elevation).z)
    corners = [v.dxf.location for v in kept] if curve.is_3d_polyline else []
    return corners + corners[:1] * curve.is_closed


def _bulged(
    polyline: dxf.LWPolyline | dxf.Polyline, rows: Iterable[Iterable[float]], elevation: float
) -> list[Vec3]:
    """A bulge is the tangent of a quarter of its arc's turn."""
    corners = [(complex(x, y), bulge) for x, y, bulge in rows]
    corners += corners[:1] * polyline.is_closed
    arcs = [Arc(a, b, 4 * math.atan(bulge)) for (a, bulge), (b, _) in pairwise(corners)]
    points = trace(arcs).tolist() if arcs else []
    return list(polyline.ocs().points_to_wcs(Vec3(p.real, p.imag, elevation) for p in points))
