"""The whole half model, in ten-node tetrahedra."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..curves import Floats, Indices
from ..mesh import MeshError, polygon_area
from ..mesher import tetrahedralise
from ..outline import Outline
from .section import Side
from .skin import Skin
from .tube import TET_EDGES, Tube

FACES = np.array([(0, 1, 2, 4, 5, 6), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 2, 3, 6, 9, 7)])
"""The six-node faces of a tetrahedron."""

_SAME = 1e-8
_SAMPLES = np.vstack([0.02 + 0.92 * np.eye(4), 0.05 + 0.4 * np.eye(4)[TET_EDGES].sum(axis=1)])


@dataclass(frozen=True)
class SolidMesh:
    nodes: Floats
    tetrahedra: Indices
    """Four corners, then the nodes on the edges of `TET_EDGES`."""
    on_right: np.ndarray
    """Whether each tetrahedron is on the weld's side of the crack plane."""
    tube: Tube

    def faces_on_plane(self, right: bool) -> Indices:
        """One side's triangles on the crack plane: the crack's face, and the ligament."""
        faces = self.tetrahedra[self.on_right == right][:, FACES].reshape(-1, 6)
        return np.asarray(faces[(np.abs(self.nodes[faces, 0]) < _SAME).all(axis=1)])

    def crack_face(self, right: bool) -> Indices:
        faces = self.faces_on_plane(right)
        return faces[~np.isin(faces, self.tetrahedra[self.on_right != right]).all(axis=1)]

    def nodes_at(self, points: Floats, right: bool) -> Indices:
        own = np.unique(self.tetrahedra[self.on_right == right])
        distance, found = KDTree(self.nodes[own]).query(points)
        if np.max(distance) > _SAME:
            raise MeshError("the tube round the crack's front has lost a node")
        return np.asarray(own[found])


def mesh_solid(outline: Outline, tube: Tube, half_width: float) -> SolidMesh:
    """Where the tube's end cannot follow a steep toe or a small groove, it is made narrower."""
    for _ in range(3):
        with suppress(MeshError):
            return _mesh_round(tube, outline, half_width)
        tube = replace(tube, end_radius=tube.end_radius / 3)
    return _mesh_round(tube, outline, half_width)


def _mesh_round(tube: Tube, outline: Outline, half_width: float) -> SolidMesh:
    skin = Skin(tube, half_width)
    sides = Side.pair(outline, least_length=5 * tube.half_length)
    (left, left_tets), (right, right_tets) = (_mesh_side(side, skin) for side in sides)
    nodes = np.vstack([left * [-1, 1, 1], right])
    tetrahedra = np.vstack([left_tets, len(left) + right_tets])

    # The sides are joined on the ligament, and left apart on the crack.
    x, y, z = nodes.T
    joined = np.flatnonzero(
        (np.abs(x) < _SAME) & (np.hypot(y / tube.depth, z / tube.half_length) > 1 - 1e-9)
    )
    merged = np.arange(len(nodes))
    first, copy_of = _merge(nodes[joined])
    merged[joined] = joined[first][copy_of]
    if 2 * len(first) != len(joined):
        raise MeshError("the two sides of the ligament do not match")
    used, renumbered = np.unique(merged[tetrahedra], return_inverse=True)
    nodes, tetrahedra = nodes[used], renumbered.reshape(-1, 10)

    on_right = np.arange(len(tetrahedra)) >= len(left_tets)
    in_tube = (np.arange(len(tetrahedra)) - on_right * len(left_tets)) < tube.element_count
    _unfold(nodes, tetrahedra[~in_tube])
    _check(nodes, tetrahedra, -sum(polygon_area(side.path) for side in sides) * half_width)
    return SolidMesh(nodes, tetrahedra, on_right, tube)


def _mesh_side(side: Side, skin: Skin) -> tuple[Floats, Indices]:
    patches, inner = (
        np.concatenate([skin.crack_plane, skin.outside(side)]),
        skin.tube.elements(side),
    )
    corners = np.concatenate([patches[:, :3], skin.tube.skin(side)]).reshape(-1, 3)
    first, copy_of = _merge(corners, 30 * _SAME)
    vertices, outer = tetrahedralise(
        corners[first], copy_of.reshape(-1, 3), skin.grading.thinned(1.3)
    )

    # The tube's nodes come first, so that where edges are shared its curved ones win.
    known = [inner[:, :4].reshape(-1, 3), patches[:, :3].reshape(-1, 3), vertices]
    first, copy_of = _merge(np.concatenate(known), 30 * _SAME)
    vertices = np.concatenate(known)[first]
    in_tube, in_patches, in_gmsh = np.split(copy_of, np.cumsum([len(part) for part in known[:2]]))
    tets = np.vstack([in_tube.reshape(-1, 4), in_gmsh[outer]])
    ends = np.vstack(
        [
            tets[: len(inner), TET_EDGES].reshape(-1, 2),
            in_patches.reshape(-1, 3)[:, TET_EDGES[:3]].reshape(-1, 2),
            tets[len(inner) :, TET_EDGES].reshape(-1, 2),
        ]
    )
    middles = np.vstack([inner[:, 4:].reshape(-1, 3), patches[:, 3:].reshape(-1, 3)])
    middles = np.vstack([middles, vertices[ends[len(middles) :]].mean(axis=1)])
    _, source, edge_of = np.unique(
        np.sort(ends, axis=1) @ [len(vertices), 1], return_index=True, return_inverse=True
    )
    of_tets = np.concatenate([edge_of[: 6 * len(inner)], edge_of[-6 * len(outer) :]])
    tetrahedra = np.hstack([tets, len(vertices) + of_tets.reshape(-1, 6)])
    return np.vstack([vertices, middles[source]]), tetrahedra


def _merge(points: Floats, tolerance: float = _SAME) -> tuple[Indices, Indices]:
    """The first of each set of coincident points, and for every point, its set."""
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points),) * 2)
    _, first, copy_of = np.unique(
        connected_components(graph, directed=False)[1], return_index=True, return_inverse=True
    )
    return first, copy_of


def _jacobians(elements: Floats) -> Floats:
    """det J near the corners and the edges, with the sign that makes it positive on the whole."""
    slopes = np.zeros((len(_SAMPLES), 10, 4))
    for k in range(4):
        slopes[:, k, k] = 4 * _SAMPLES[:, k] - 1
    for k, (i, j) in enumerate(TET_EDGES, start=4):
        slopes[:, k, i], slopes[:, k, j] = 4 * _SAMPLES[:, j], 4 * _SAMPLES[:, i]
    values = np.linalg.det(
        elements.transpose(0, 2, 1)[:, None] @ (slopes[..., 1:] - slopes[..., :1])
    )
    return np.asarray(values * np.sign(values.sum(axis=1, keepdims=True)))


def _unfold(nodes: Floats, outer: Indices) -> None:
    """Ease toward straight any edges whose curvature folds an element outside the tube."""
    straight = nodes.copy()
    straight[outer[:, 4:]] = nodes[outer[:, TET_EDGES]].mean(axis=2)
    for _ in range(8):
        curved = outer[(np.abs(nodes - straight) > 1e-12)[outer].any(axis=(1, 2))]
        values = _jacobians(nodes[curved])
        folded = np.unique(curved[values.min(axis=1) < 0.15 * values.mean(axis=1)])
        if not len(folded):
            return
        nodes[folded] = straight[folded] + 0.5 * (nodes[folded] - straight[folded])


def _check(nodes: Floats, tetrahedra: Indices, volume: float) -> None:
    values = _jacobians(nodes[tetrahedra])
    if values.min() <= 0:
        x, y, z = nodes[tetrahedra[values.min(axis=1).argmin(), 0]]
        raise MeshError(f"an element is folded near x = {x:.4g}, y = {y:.4g}, z = {z:.4g}")
    # Far from the crack, the surface is followed only to within a few hundredths of T.
    if abs((share := values.mean(axis=1).sum() / 6 / volume) - 1) > 0.01:
        raise MeshError(f"the mesh fills {share:.3f} of the joint's volume")
