"""What lies at one place along the weld: a thin slab of a cloud, or a cut through triangles.

Coordinates are x across the weld, the position along it, and the height.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...curves import Floats, Points, as_xy

FEWEST_POINTS = 30
_THINNEST, _THICKEST = 0.5, 3.0  # mm
_FINE = 1 / 250  # T: points as close as this need no thicker slab
_DRAWN = 1 / 400  # T, between the points that are put on a cut


@dataclass(frozen=True)
class Slab:
    points: Points
    """x and height, in no order."""
    offsets: Floats
    """Of each point along the weld, from the section."""

    @property
    def width(self) -> float:
        return float(np.ptp(self.offsets)) if len(self.offsets) else 0.0

    def where(self, kept: NDArray[np.bool_]) -> "Slab":
        return Slab(self.points[kept], self.offsets[kept])


def slab_of_points(points: Floats, position: float, thickness: float) -> Slab:
    """The thinnest that shows the section finely, or nearly as finely as any can.

    `points` are in order of position.
    """
    first, last = np.searchsorted(points[:, 1], position + _THICKEST * np.array([-0.5, 0.5]))
    x, places, heights = points[first:last].T
    thickest = _without_strays(Slab(x + 1j * heights, places - position), thickness)
    if len(thickest.points) < FEWEST_POINTS:
        return thickest
    ends = thickest.points.real.min(), thickest.points.real.max()
    widths = np.geomspace(_THINNEST, _THICKEST, 7)
    slabs = [thickest.where(np.abs(thickest.offsets) <= width / 2) for width in widths]
    gaps = [usual_gap(np.append(slab.points.real, ends)) for slab in slabs]
    enough = max(_FINE * thickness, 1.3 * gaps[-1])
    return next(slab for slab, gap in zip(slabs, gaps, strict=True) if gap <= enough)


def slab_of_triangles(corners: Floats, position: float, thickness: float) -> Slab:
    """Points at an even pitch along the lines in which the plane meets the triangles."""
    is_beyond = corners[:, :, 1] > position
    is_crossed = is_beyond != np.roll(is_beyond, -1, axis=1)  # two edges of a triangle, or none
    triangle, corner = np.nonzero(is_crossed)
    start, end = corners[triangle, corner], corners[triangle, (corner + 1) % 3]
    met = start + (end - start) * ((position - start[:, 1]) / (end - start)[:, 1])[:, None]
    one, two = (met[:, 0] + 1j * met[:, 2]).reshape(-1, 2).T
    counts = np.ceil(np.abs(two - one) / (_DRAWN * thickness)).astype(int)
    lines = [
        a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(one, two, counts, strict=True)
    ]
    points = np.concatenate([np.zeros(0, complex), *lines])
    return Slab(points, np.zeros(len(points)))


def usual_gap(values: Floats) -> float:
    """Between neighbouring values. Two thirds of their range is in gaps no longer than this."""
    gaps = np.sort(np.diff(np.sort(values)))
    return float(gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() * 2 / 3)])


def _without_strays(slab: Slab, thickness: float) -> Slab:
    """Seen along the weld the surface is a line, on which points crowd as strays do not."""
    if len(slab.points) < FEWEST_POINTS:
        return slab
    xy = as_xy(slab.points)
    distances, nearest = KDTree(xy).query(xy, np.arange(2, 10) * max(len(xy) // 4000, 1))
    reach, around = np.asarray(distances)[:, -1], slab.points[nearest]
    centres = around.mean(axis=1)
    spokes = around - centres[:, None]
    # Where the scan is sparse, a point still stands in a row with its neighbours.
    is_in_line = np.abs((spokes**2).sum(axis=1)) > 0.97 * (np.abs(spokes) ** 2).sum(axis=1)
    is_in_line &= np.abs(slab.points - centres) < 0.6 * reach
    return slab.where(is_in_line | (reach < max(5 * np.median(reach), thickness / 20)))
