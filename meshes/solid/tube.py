"""The structured tube round the crack's front: a half rosette, swept along a quarter ellipse."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..curves import Floats, Points
from ..mesh import Mesh, rosette_triangles
from .section import Side

SURFACE_POINT = math.asin(0.1)
"""The parametric angle of the front at a tenth of the crack's depth. It is always a station."""

TET_EDGES = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])


@dataclass(frozen=True)
class Tube:
    """A place in it is an angle along the front, and a point of the unit half rosette.

    That point's real part runs ahead of the front, and its imaginary part off the crack plane.
    """

    depth: float
    half_length: float
    ligament: float
    refinement: float
    end_radius: float = 0.03
    """At the free surface, as a share of the depth."""

    def radius(self, angle: Floats) -> Floats:
        """Small beside the front's curvature, the free surface and the far face."""
        a, c, below = self.depth, self.half_length, self.depth * np.sin(angle)
        to_axis = a / c * np.hypot(a * np.cos(angle), c * np.sin(angle))
        limits = [0.4 * to_axis, 0.5 * below + self.end_radius * a, 0.55 * (self.ligament - below)]
        return np.asarray(np.sum(np.array(limits) ** -4, axis=0) ** -0.25)

    @cached_property
    def stations(self) -> Floats:
        """Angles from the free surface to the deepest point."""

        def between(first: float, last: float) -> Floats:
            angle = np.linspace(first, last, 400)
            speed = np.hypot(self.depth * np.cos(angle), self.half_length * np.sin(angle))
            radius = self.radius(angle)
            flare = np.abs(np.gradient(np.log(radius), angle))
            density = np.hypot(np.maximum(speed / (1.3 * radius), 7), 2 * flare) * self.refinement
            count = np.concatenate([[0], np.cumsum(density[1:] * np.diff(angle))])
            return np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, angle)

        return np.concatenate([between(0, SURFACE_POINT)[:-1], between(SURFACE_POINT, math.pi / 2)])

    @cached_property
    def rings(self) -> Floats:
        return np.geomspace(1, 0.08 / self.refinement, round(4 * self.refinement))

    @cached_property
    def rosette(self) -> Mesh:
        """Its vertices start with the rim, from the ligament round to the crack's face."""
        sectors = round(8 * self.refinement)
        spokes = np.exp(1j * np.linspace(0, math.pi, sectors + 1))
        spokes[-1] = -1
        points = np.append(np.outer(self.rings, spokes), 0)
        grid = np.arange(len(points) - 1).reshape(len(self.rings), -1)
        mesh = Mesh.with_midpoints(points, rosette_triangles(grid, len(points) - 1))
        mesh.move_to_quarter_points(len(points) - 1)
        return mesh

    @property
    def rim(self) -> Points:
        return self.rosette.nodes[: round(8 * self.refinement) + 1]

    @property
    def element_count(self) -> int:
        return 3 * len(self.rosette.triangles) * (len(self.stations) - 1)

    def place(self, angle: Floats, point: Points, side: Side | None = None) -> Floats:
        """x, y and z. With a `side`, the tube's end is fanned out onto that side's surface."""
        angle, point = np.broadcast_arrays(angle, point)
        sin, cos = np.sin(angle), np.where(angle < math.pi / 2, np.cos(angle), 0.0)
        outward = self.depth * cos + 1j * self.half_length * sin  # z + i depth
        radius = self.radius(angle)
        in_plane = self.half_length * cos + 1j * self.depth * sin
        in_plane = in_plane + radius * point.real * outward / np.abs(outward)
        section = radius * point.imag - 1j * in_plane.imag
        if side is not None:
            section = side.fanned(section, 2 * float(self.radius(np.zeros(1))[0]))
        return np.stack([section.real, section.imag, in_plane.real], axis=-1)

    def elements(self, side: Side) -> Floats:
        """The ten nodes' coordinates of each tetrahedron.

        Each quarter-point prism is cut into three tetrahedra that keep its mapping exactly.
        """
        corners = self.rosette.triangles[:, :3]
        middle_of = np.diag(np.arange(corners.max() + 1))
        for k in range(3):
            ends = corners[:, k], corners[:, (k + 1) % 3]
            middle_of[ends] = middle_of[ends[::-1]] = self.rosette.triangles[:, 3 + k]
        # Cutting by the order of the vertices makes neighbouring prisms agree on their diagonals.
        vertex = np.sort(corners, axis=1)[:, [(0, 1, 2, 2), (0, 1, 1, 2), (0, 0, 1, 2)]]
        level = np.array([(0, 0, 0, 1), (0, 0, 1, 1), (0, 1, 1, 1)])
        node = np.concatenate(
            [vertex, middle_of[vertex[..., TET_EDGES[:, 0]], vertex[..., TET_EDGES[:, 1]]]], axis=-1
        )
        share = np.concatenate([level, level[:, TET_EDGES].mean(axis=-1)], axis=-1)
        first, last = (
            ends[:, None, None, None] for ends in (self.stations[:-1], self.stations[1:])
        )
        point = self.rosette.nodes[node]
        # A diagonal to the front keeps the offset of its outer end. With the offset halfway along,
        # its node would miss the quarter point wherever the tube narrows, and the element fold.
        blend = np.where(np.isclose(np.abs(point), self.rings[-1] / 4) & (share < 1), 0, share)
        angle, offset_at = ((1 - part) * first + part * last for part in (share, blend))
        offset = self.place(offset_at, point) - self.place(offset_at, np.array(0j))
        # The fan fades linearly from station to station, for at a steep toe a curve overshoots.
        fan = sum(
            weight[..., None] * (self.place(end, point, side) - self.place(end, point))
            for weight, end in ((1 - blend, first), (blend, last))
        )
        return np.asarray(self.place(angle, np.array(0j)) + offset + fan).reshape(-1, 10, 3)

    def skin(self, side: Side) -> Floats:
        """The corners of the triangles on the tube's outside."""
        grid = self.place(self.stations[:, None], self.rim, side)
        low, high, low_next, high_next = grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, 1:]
        halves = [(low, high, high_next), (low, high_next, low_next)]
        return np.concatenate([np.stack(half, axis=2).reshape(-1, 3, 3) for half in halves])
