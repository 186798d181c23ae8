"""The surround: the whole joint but for the core. It is meshed once, for every crack depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .core import DEEPEST, CoreLayout
from .curves import Arc, Curve, Floats, Indices, Points, Spline, as_xy, fractions_that_trace, turns
from .mesh import Mesh, MeshError, edges_of, polygon_area
from .mesher import triangulate
from .outline import Outline
from .spacing import Grading, Spacing, divide

_ROOT_OPENING = 0.004  # radians: the unfused faces are a thin lens, so that they are two curves


@dataclass(frozen=True)
class SurroundMesh:
    """Each boundary is a path of nodes: vertex, mid-side node, vertex, and so on."""

    mesh: Mesh
    interface: Indices
    before: Indices
    """The top surface from the left end to the mouth."""
    after: Indices
    left_end: Indices
    right_end: Indices


def mesh_surround(outline: Outline, layout: CoreLayout) -> SurroundMesh:
    rim = outline.mouth + layout.rim
    features = _features(outline, layout)
    spacing = _spacing(outline, layout, features)
    top, underside = outline.top, outline.underside
    chains: list[Sequence[Curve]] = [
        outline.after,
        [Arc(top[-1].end, underside[-1].end)],
        [curve.reversed() for curve in reversed(underside)],
        [Arc(underside[0].start, top[0].start)],
        outline.before,
    ]
    pieces = [divide(chain, spacing) for chain in chains]
    outer = np.concatenate([piece[:-1] for piece in pieces])
    lenses = [divide(_lens(root), spacing)[:-1] for root in outline.roots]

    # To Gmsh the core is a hole that touches the outer loop at its first vertex, the mouth.
    groups = [outer[::2], rim[1:-1], *(lens[::2] for lens in lenses)]
    starts = np.cumsum([0, *map(len, groups)])
    loops = [np.arange(start, end) for start, end in pairwise(starts)]
    loops[1] = np.append(0, loops[1])
    _check_core_is_inside(groups[0], groups[1])
    vertices, corners = triangulate(np.concatenate(groups), loops, features.thinned(2))

    # Part the two sides there: the left one gets a mouth node of its own.
    left_mouth = len(vertices)
    on_left = vertices[corners].real.mean(axis=1) < outline.mouth.real
    corners[(corners == 0) & on_left[:, None]] = left_mouth
    mesh = Mesh.with_midpoints(np.append(vertices, outline.mouth), corners)

    perimeter = mesh.path_through(np.append(loops[0], left_mouth))
    interface = mesh.path_through(np.array([left_mouth, *loops[1][1:], 0]))
    holes = [mesh.path_through(np.append(loop, loop[0])) for loop in loops[2:]]
    for path, points in zip([perimeter, *holes], [outer, *lenses], strict=True):
        mesh.nodes[path[:-1]] = points  # mid-side nodes go onto the true curves
    area = -_curved_area(mesh, perimeter) - polygon_area(rim)
    area -= sum(abs(_curved_area(mesh, hole)) for hole in holes)
    mesh.check(area=area, free_edges=sum(map(len, loops)))

    ends = np.cumsum([0, *(len(piece) - 1 for piece in pieces)])
    after, right_end, _, left_end, before = (perimeter[a : b + 1] for a, b in pairwise(ends))
    return SurroundMesh(mesh, interface, before, after, left_end, right_end)


def _check_core_is_inside(outer: Points, rim: Points) -> None:
    winding = np.angle((np.roll(outer, -1) - rim[:, None]) / (outer - rim[:, None])).sum(axis=1)
    if np.any(np.abs(winding) < math.pi):
        x, y = as_xy(rim[np.abs(winding) < math.pi][0])
        raise MeshError(
            f"the surface comes too near the crack's path, at x = {x:.3g} T, y = {y:.3g} T"
        )


def _curved_area(mesh: Mesh, path: Indices) -> float:
    """Each parabolic edge adds 4/3 of its inscribed triangle to the chords' polygon."""
    first, middle, last = mesh.nodes[edges_of(path)].T
    bulges = ((middle - first).conj() * (last - first)).imag / 2
    return polygon_area(first) + 4 / 3 * float(bulges.sum())


def _lens(root: Arc) -> list[Curve]:
    return [Arc(root.start, root.end, _ROOT_OPENING), Arc(root.end, root.start, _ROOT_OPENING)]


def _to_crack(points: Points, outline: Outline) -> Floats:
    offset = points - outline.mouth
    nearest = 1j * np.clip(offset.imag, -DEEPEST * outline.ligament, 0)
    return np.asarray(np.abs(offset - nearest))


def _features(outline: Outline, layout: CoreLayout) -> Grading:
    """Small edges on tight curves and at notches."""

    def at_notch(points: Points, turn: Floats | float) -> Floats:
        """A notch is a singularity too: the sharper and the nearer, the more it disturbs K."""
        distance = _to_crack(points, outline)
        height = np.maximum(np.abs(points.imag + 0.5) - 0.5, 0)  # off the plate, stress is low
        size = 0.001 * distance * (1 + 8 * distance) * (1 + 12 * height)
        size /= np.maximum(turn, 1e-6) ** 2
        return np.asarray(np.maximum(size, layout.smallest))

    tips = np.array(
        [tip for root in outline.roots for tip in (root.start, root.end)], dtype=complex
    )
    quarters = np.repeat([root.length / 4 for root in outline.roots], 2)
    features = [(tips, np.minimum(quarters, at_notch(tips, math.pi)))]
    for chain, outward in ((outline.top, 1), (outline.underside, -1)):
        corners, shortest, turn = _corners(chain)
        features.append((corners, np.minimum(shortest, at_notch(corners, outward * turn))))
        for curve in chain:
            points, radii = _bends(curve)
            low, high = outline.toe_zone
            at_toe = (points.real >= low) & (points.real <= high) & (outward > 0)
            turn_per_edge = np.clip(_to_crack(points, outline), 0.2, 0.6)
            features.append((points, radii * np.where(at_toe, 0.12, turn_per_edge)))
    places, sizes = (np.concatenate(part) for part in zip(*features, strict=True))
    scale = 1 / layout.refinement
    return Grading(places, scale * sizes, growth=0.5 * scale, largest=scale).thinned(1.05)


def _spacing(outline: Outline, layout: CoreLayout, features: Grading) -> Spacing:
    far_toe = outline.mouth - 1j * outline.ligament
    bottom_edge = abs(layout.side[-1] - layout.side[-2])
    far_toe_edge = min(bottom_edge, float(features(np.array([far_toe]))[0]))

    def spacing(points: Points) -> Floats:
        near_core = np.maximum(0.3 * _to_crack(points, outline), layout.smallest)
        # Under the crack the far toe may be a singularity, and is then as near as the surface.
        near_far_toe = far_toe_edge + 0.35 / layout.refinement * np.abs(points - far_toe)
        limits = [features(points), near_core / layout.refinement, near_far_toe]
        return np.asarray(np.min(limits, axis=0))

    return spacing


def _corners(chain: Sequence[Curve]) -> tuple[Points, Floats, Floats]:
    """Where curves join: the place, the shorter curve's length, and the left turn."""
    points, shortest, turn = [], [], []
    for one, two in pairwise(chain):
        points.append(one.end)
        shortest.append(min(one.length, two.length))
        turn.append(turns(np.array([one.at(1 - 1e-4), one.end, two.at(1e-4)]))[0])
    return np.array(points, dtype=complex), np.array(shortest), np.array(turn)


def _bends(curve: Curve) -> tuple[Points, Floats]:
    """Points along a curve, with its radius of curvature there."""
    if isinstance(curve, Spline):
        points = curve.at(fractions_that_trace(curve))
        return points[1:-1], np.abs(points[2:] - points[:-2]) / 2 / (np.abs(turns(points)) + 1e-12)
    count = 2 + int(abs(curve.turn) / 0.1) if curve.turn else 0
    return curve.at(np.linspace(0, 1, count)), np.full(count, curve.length / abs(curve.turn or 1))
