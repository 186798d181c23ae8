"""A mesh halved again and again, along short cuts."""

import math

import numpy as np

from ..meshes.curves import Indices
from ..meshes.mesh import Mesh

_PATCH = 32  # triangles; in smaller patches Python's overhead outweighs the arithmetic saved


def dissect(mesh: Mesh) -> Indices:
    """Each triangle's patch. Patches 2n and 2n + 1 are the halves of part n of the level above."""
    a, b, c = mesh.nodes[mesh.triangles[:, :3]].T
    centres, sizes, count = (a + b + c) / 3, np.abs(b - a), len(a)
    by_edge = np.argsort(mesh.triangles[:, 3:], axis=None)
    twice = np.flatnonzero(np.diff(mesh.triangles[:, 3:].ravel()[by_edge]) == 0)
    one, other = by_edge[twice] // 3, by_edge[twice + 1] // 3
    by_x, by_y, by_size = np.argsort([centres.real, centres.imag, sizes])

    part = np.zeros(count, dtype=np.int16)  # which NumPy sorts by radix

    def by_part(order: Indices) -> Indices:
        return order[np.argsort(part[order], kind="stable")]

    for level in range(max(0, round(math.log2(count / _PATCH)))):
        members = np.bincount(part)
        starts = np.cumsum(members) - members
        in_second_half = np.arange(count) >= np.repeat(starts + members // 2, members)
        # Where a mesh is graded toward a point, the short cut is a circle round it.
        finest = centres[by_part(by_size)[starts]]
        trials = np.empty((3, count), dtype=np.int16)
        orders = by_x, by_y, np.argsort(np.abs(centres - finest[part]))
        for trial, order in zip(trials, orders, strict=True):
            trial[by_part(order)] = in_second_half
        inside = part[one] == part[other]
        cuts = [np.bincount(part[one], inside & (t[one] != t[other]), 2**level) for t in trials]
        part = 2 * part + trials[np.argmin(cuts, axis=0)[part], np.arange(count)]
    return part.astype(np.intp)
