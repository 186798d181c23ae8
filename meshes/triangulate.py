"""The one place that calls Gmsh: fill a region whose boundary is already divided into edges."""

import threading
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from .curves import Indices, Points
from .mesh import MeshError
from .spacing import Grading

INSTALL_HINT = (
    "Install it with `pip install gmsh`. On Debian or Ubuntu its libraries come from `sudo apt-get "
    "install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1`"
)

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,  # it would merge the tiny edges at the mouth
    "Geometry.Tolerance": 1e-13,
    "Mesh.Algorithm": 6,  # Frontal-Delaunay
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.RandomFactor": 1e-12,  # relative to the model, so it must be far below the tiny edges
    "Mesh.Smoothing": 1,
}
_gmsh_is_global = threading.Lock()


class GmshMissingError(RuntimeError):
    """Gmsh, or a system library that it needs, is not installed."""


@cache
def _gmsh() -> Any:
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False, interruptible=False)
    except (ImportError, OSError, AttributeError) as error:
        raise GmshMissingError(f"Gmsh could not be loaded ({error}). {INSTALL_HINT}") from error
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    return gmsh


def triangulate(
    boundary: Points, loops: Sequence[Indices], notches: Grading | None = None
) -> tuple[Points, Indices]:
    """Fill the first loop, less the others. Sizes inside follow those of the loops' edges.

    Returns the vertices, of which `boundary` is the first part, and anticlockwise triangles.
    """
    with _gmsh_is_global:
        gmsh = _gmsh()
        gmsh.model.add("weldsif")
        try:
            _describe(gmsh.model, boundary, loops)
            if notches is not None and len(notches.sources):
                _grade_toward(gmsh.model.mesh.field, notches)
            gmsh.model.mesh.generate(2)
            tags, coordinates, _ = gmsh.model.mesh.getNodes()
            _, corner_tags = gmsh.model.mesh.getElementsByType(2)
        except Exception as error:  # Gmsh raises nothing more specific
            raise MeshError(f"Gmsh failed: {error}") from error
        finally:
            gmsh.model.remove()
    vertices = coordinates[0::3] + 1j * coordinates[1::3]
    if not len(corner_tags) or not np.array_equal(vertices[: len(boundary)], boundary):
        raise MeshError("Gmsh did not keep the boundary that it was given")
    index_of = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    index_of[tags] = np.arange(len(tags))
    corners = index_of[corner_tags].reshape(-1, 3)
    a, b, c = vertices[corners].T
    clockwise = ((b - a).conj() * (c - a)).imag < 0
    corners[clockwise] = corners[clockwise, ::-1]
    return vertices, corners


def _describe(model: Any, boundary: Points, loops: Sequence[Indices]) -> None:
    """Hand over the loops as ready-meshed curves, so that Gmsh adds no nodes to them."""
    curves = [model.addDiscreteEntity(1) for _ in loops]
    xyz = np.column_stack([boundary.real, boundary.imag, np.zeros(len(boundary))])
    model.mesh.addNodes(1, curves[0], np.arange(len(boundary)) + 1, xyz.ravel())
    for curve, loop in zip(curves, loops, strict=True):
        ends = np.array(list(pairwise([*loop, loop[0]]))) + 1
        model.mesh.addElementsByType(curve, 1, [], ends.ravel())
    model.geo.addPlaneSurface([model.geo.addCurveLoop([curve]) for curve in curves])
    model.geo.synchronize()


def _grade_toward(fields: Any, notches: Grading) -> None:
    """From the boundary's sizes alone, Gmsh fills the metal behind a notch with needles."""
    distance = "sqrt((x - ({0.real:.12f}))^2 + (y - ({0.imag:.12f}))^2)"
    terms = [
        f"{size:.12f} + {notches.growth:.6f} * {distance.format(source)}"
        for source, size in zip(notches.sources, notches.sizes, strict=True)
    ]
    field = fields.add("MathEval")
    fields.setString(field, "F", f"min({notches.largest:.6f}, {', '.join(terms)})")
    fields.setAsBackgroundMesh(field)
