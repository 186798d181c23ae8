"""A cloud's surface as small flat patches, evenly spread whatever the density of its points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...curves import Floats, Indices

_NEIGHBOURS = 16
_MOST_PATCHES = 100_000
_FURTHEST = 2**20 - 1  # cells from the middle, so that three counts fit one integer


@dataclass(frozen=True)
class Patches:
    centres: Floats
    normals: Floats
    """Of either sign."""
    is_flat: NDArray[np.bool_]
    """False where one lies over an edge."""
    size: float
    holds: NDArray[np.bool_]
    """Which points of the cloud lie in a patch. The others are strays."""


def find_patches(points: Floats, size: float) -> Patches:
    """They grow from `size` until each has neighbours all round, and not only on its scan line."""
    while True:
        centres, counts, cell_of = _cells(points, size)
        is_filled = counts >= min(3, np.median(counts[cell_of]) / 4)
        filled = centres[is_filled]
        if len(filled) <= _NEIGHBOURS:
            raise ValueError("its points are too few, or too far apart, to show a surface")
        if len(filled) <= _MOST_PATCHES:
            distances, neighbours = KDTree(filled).query(filled, _NEIGHBOURS)
            around = filled[neighbours] - filled[neighbours].mean(axis=1, keepdims=True)
            spreads, axes = np.linalg.eigh(around.transpose(0, 2, 1) @ around)
            is_broad = spreads[:, 1] > 0.03 * spreads[:, 2]
            if np.mean(is_broad[np.argsort(spreads[:, 0])[: len(filled) // 2]]) > 0.8:
                break
        size *= 1.5
    reach = np.asarray(distances)[:, -1]
    is_surface = (reach < 2.5 * np.median(reach)) & (spreads[:, 0] < 0.5 * spreads[:, 1])
    is_filled[is_filled] = is_surface
    centres, normals, spreads = filled[is_surface], axes[is_surface, :, 0], spreads[is_surface]
    is_flat = spreads[:, 0] < np.maximum(0.01 * spreads[:, 1], 4 * np.median(spreads[:, 0]))
    return Patches(centres, normals, is_flat, size, is_filled[cell_of])


def _cells(points: Floats, size: float) -> tuple[Floats, Indices, Indices]:
    """The mean and the count of the points in each cube that has any, and each point's cube."""
    steps = np.clip((points - np.median(points, axis=0)) / size + 0.5, -_FURTHEST, _FURTHEST)
    keys = np.floor(steps).astype(np.int64) @ (1, 2**21, 2**42)
    _, cell_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(cell_of, values) for values in points.T])
    return sums / counts[:, None], counts, cell_of
