"""The one place that calls Gmsh: fill a region whose boundary is already divided into edges."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from .curves import Floats, Indices, Points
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
    "Mesh.Smoothing": 0,  # it takes a third of Gmsh's time; `_smoothed` takes next to none
}
_SMOOTHING_PASSES = 4
_SIXTH_TURN = np.exp(1j * np.pi / 3)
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
    with _fresh_model() as model:
        _describe(model, boundary, loops)
        if notches is not None and len(notches.sources):
            _grade_toward(model.mesh.field, notches, "(x - ({0.real:.12f}))^2")
        xyz, corners = _generate(model, 2)
    vertices = xyz[:, 0] + 1j * xyz[:, 1]
    if not np.array_equal(vertices[: len(boundary)], boundary):
        raise MeshError("Gmsh did not keep the boundary that it was given")
    a, b, c = vertices[corners].T
    clockwise = ((b - a).conj() * (c - a)).imag < 0
    corners[clockwise] = corners[clockwise, ::-1]
    return _smoothed(vertices, corners, len(boundary)), corners


def _smoothed(vertices: Points, corners: Indices, fixed: int) -> Points:
    """Each free vertex drawn toward the apexes of equilateral triangles on the edges round it."""
    own, ahead, behind = (np.roll(corners, -shift, axis=1).ravel() for shift in range(3))
    for _ in range(_SMOOTHING_PASSES):
        apexes = vertices[ahead] + (vertices[behind] - vertices[ahead]) * _SIXTH_TURN
        pulls = np.zeros_like(vertices)
        np.add.at(pulls, own, apexes - vertices[own])
        step = pulls / np.bincount(own, minlength=len(vertices)).clip(1) / 2
        step[:fixed] = 0
        # No move may spoil a poor triangle.
        before, after = (_fullness(v[corners]) for v in (vertices, vertices + step))
        while (spoilt := (after < before) & (after < 0.5) & step[corners].any(axis=1)).any():
            step[corners[spoilt]] = 0
            after = _fullness((vertices + step)[corners])
        vertices = vertices + step
    return vertices


def _fullness(triangles: Points) -> Floats:
    """1 for an equilateral triangle, 0 for a flat one."""
    a, b, c = triangles.T
    squares = np.abs(b - a) ** 2 + np.abs(c - b) ** 2 + np.abs(a - c) ** 2
    return np.asarray(12**0.5 * ((b - a).conj() * (c - a)).imag / squares)


def tetrahedralise(points: Floats, triangles: Indices, grading: Grading) -> tuple[Floats, Indices]:
    """Fill a closed surface. The grading's sources are z + iy, on the plane x = 0."""
    with _fresh_model() as model:
        surface = model.addDiscreteEntity(2)
        model.mesh.addNodes(2, surface, np.arange(len(points)) + 1, points.ravel())
        model.mesh.addElementsByType(surface, 2, [], triangles.ravel() + 1)
        model.geo.addVolume([model.geo.addSurfaceLoop([surface])])
        model.geo.synchronize()
        _grade_toward(model.mesh.field, grading, "x^2 + (z - ({0.real:.12f}))^2")
        vertices, corners = _generate(model, 3)
    faces = np.sort(corners[:, [(0, 1, 2), (0, 1, 3), (1, 2, 3), (0, 2, 3)]].reshape(-1, 3), axis=1)
    _, uses = np.unique(faces @ [len(vertices) ** 2, len(vertices), 1], return_counts=True)
    if np.count_nonzero(uses == 1) != len(triangles):
        raise MeshError("Gmsh did not keep the surface that it was given")
    return vertices, corners


@contextmanager
def _fresh_model() -> Iterator[Any]:
    with _gmsh_is_global:
        model = _gmsh().model
        model.add("weldsif")
        try:
            yield model
        except Exception as error:  # Gmsh raises nothing more specific
            # After an error it holds its own lock, and would return no elements ever again.
            _gmsh().finalize()
            _gmsh.cache_clear()
            raise MeshError(f"Gmsh failed: {error}") from error
        model.remove()


def _generate(model: Any, dimension: int) -> tuple[Floats, Indices]:
    model.mesh.generate(dimension)
    tags, coordinates, _ = model.mesh.getNodes()
    _, corner_tags = model.mesh.getElementsByType({2: 2, 3: 4}[dimension])
    if not len(corner_tags):
        raise MeshError("it made no elements")
    index_of = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    index_of[tags] = np.arange(len(tags))
    return coordinates.reshape(-1, 3), index_of[corner_tags].reshape(-1, dimension + 1)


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


def _grade_toward(fields: Any, notches: Grading, across: str) -> None:
    """From the boundary's sizes alone, Gmsh fills the metal behind a notch with needles."""
    distance = "sqrt(" + across + " + (y - ({0.imag:.12f}))^2)"
    terms = [
        f"{size:.12f} + {notches.growth:.6f} * {distance.format(source)}"
        for source, size in zip(notches.sources, notches.sizes, strict=True)
    ]
    field = fields.add("MathEval")
    fields.setString(field, "F", f"min({notches.largest:.6f}, {', '.join(terms)})")
    fields.setAsBackgroundMesh(field)
