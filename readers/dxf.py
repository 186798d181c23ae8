"""Drawn sections: each polyline of a DXF file is one."""

from pathlib import Path

import numpy as np

from ..errors import InputError
from ..meshes.curves import Arc, Points, trace
from .sections import Sections, checked
from .text import open_file
from .units import MM_PER

_LARGEST_FILE = 100_000_000
_DRAWING_UNITS = {1: "in", 4: "mm", 5: "cm", 6: "m", 13: "um"}


def sections_from_dxf(path: Path, unit: str | None) -> Sections:
    from ezdxf.entities.lwpolyline import LWPolyline
    from ezdxf.entities.polyline import Polyline
    from ezdxf.filemanagement import readfile

    with open_file(path, limit=_LARGEST_FILE):
        pass
    try:
        drawing = readfile(path)
        entities = list(drawing.modelspace())
    except Exception as error:  # ezdxf lets a damaged file raise almost anything
        raise InputError(f"{path} cannot be read as DXF: {error or 'it ends early'}") from None

    lines = []
    for entity in entities:
        if isinstance(entity, LWPolyline):
            corners, bulges = list(entity.vertices_in_wcs()), [p[0] for p in entity.get_points("b")]
        elif isinstance(entity, Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
            corners, bulges = list(entity.points_in_wcs()), [v.dxf.bulge for v in entity.vertices]
        else:
            continue
        if corners:
            sense = np.sign(entity.dxf.extrusion[2])  # a mirrored polyline is seen from behind
            points = [complex(corner.x, corner.y) for corner in corners]
            lines.append(_traced(points + points[:1] * entity.is_closed, sense * np.array(bulges)))
    if not all(line[0] == line[-1] for line in lines):  # then a closed one is a frame or a symbol
        lines = [line for line in lines if line[0] != line[-1]]
    if not lines:
        raise InputError(
            f"{path} has no polyline. Join the surface's lines and arcs into one (PEDIT or JOIN)"
        )

    notes = []
    if others := len(entities) - len(lines):
        notes.append(
            f"{path.name} has {others} more entities that are not open polylines, and not used."
        )
    drawn_in = _DRAWING_UNITS.get(drawing.units)
    if unit is None and drawn_in is None:
        raise InputError(
            f'{path} does not state a unit that is known here: add one, as unit = "mm"'
        )
    if drawn_in not in (None, unit):
        used = f'unit = "{unit}" is used instead' if unit else "that unit is used"
        notes.append(f"{path.name} says that it is drawn in {drawn_in}; {used}.")
    factor = MM_PER[str(unit or drawn_in)]
    return checked(Sections([factor * line for line in lines], factor, notes), path)


def _traced(corners: list[complex], bulges: np.ndarray) -> Points:
    """A bulge is the tangent of a quarter of its arc's turn."""
    arcs = [
        Arc(a, b, 4 * np.arctan(k)) for a, b, k in zip(corners, corners[1:], bulges, strict=False)
    ]
    return trace(arcs) if arcs else np.array(corners)
