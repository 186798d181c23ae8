"""A slab's points, put in order along the surface and gathered into one section."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter
from scipy.spatial import KDTree

from ...curves import Floats, Indices, Points, as_xy, distances_along
from ..points import robust_deviation
from .slabs import FEWEST_POINTS, Slab

_FINEST = 1 / 400  # T, between a section's points
_GUIDE = 1 / 60  # T, between those of the rough curve that orders them
_LEAN = 0.3  # orders slopes from 73° downhill to an overhang of 107°, on the way to the crown


def section_of(slab: Slab, thickness: float) -> Points:
    """Each point is the mean of a few neighbours, so that its noise stays its own."""
    if len(slab.points) < FEWEST_POINTS:
        raise ValueError("the scan has a hole there")
    order = _rough_order(slab.points, thickness)
    points, offsets = slab.points[order], slab.offsets[order]
    for is_last in (False, False, False, True):
        s, misses, normals = _beside_guide(points, thickness)
        order = np.argsort(s, kind="stable")
        points, offsets = points[order], offsets[order]
        s, misses, normals = s[order], misses[order], normals[order]
        if not is_last:
            points = points - offsets * _drift(s, misses, normals, offsets, thickness)

    if np.mean(np.abs(misses) > thickness / 20) > 0.15:
        raise ValueError("its points do not lie on one curve: crop away all but the welded face")
    count = _count_in_a_group(s, thickness)
    if count > 1:  # single points are left for the survey to judge, which reports its outliers
        jumps = misses - median_filter(misses, 9, mode="mirror")
        noise = robust_deviation(np.diff(misses)) / np.sqrt(2)
        is_kept = np.abs(jumps) <= max(5 * noise, 1.5 * _spacing(s))
        points, s = points[is_kept], s[is_kept]
    groups = _groups(s, count)
    sums = np.bincount(groups, points.real) + 1j * np.bincount(groups, points.imag)
    return np.asarray(sums / np.bincount(groups))


def _rough_order(points: Points, thickness: float) -> Indices:
    """By x, leaning towards the crown so that an attachment's faces are climbed in turn."""
    x, heights = points.real, points.imag
    is_high = heights > np.mean(np.quantile(heights, [0.02, 0.98]))
    left, right = np.quantile(x[is_high] if is_high.any() else x, [0.02, 0.98])
    has_left, has_right = (
        np.mean(~is_high & (beyond > thickness / 20)) > 0.01 for beyond in (left - x, x - right)
    )
    crown = (left + right) / 2 if has_left == has_right else np.inf if has_left else -np.inf
    is_past = x > crown
    return np.lexsort((x + np.where(is_past, -_LEAN, _LEAN) * heights, is_past))


def _beside_guide(points: Points, thickness: float) -> tuple[Floats, Floats, Points]:
    """Each point's distance along a rough curve through them all, and off it; and its normal."""
    coarse = _medians(points, max(5, len(points) // 100))
    count = len(points) * _GUIDE * thickness / distances_along(coarse)[-1]
    guide = _medians(points, int(np.clip(count, 5, len(points) // 6)))
    along = distances_along(guide)
    stations = np.linspace(0, along[-1], 8 * len(guide))
    fine = np.interp(stations, along, guide)
    tangents = np.exp(1j * np.angle(gaussian_filter1d(np.gradient(fine), 4)))
    nearest = KDTree(as_xy(fine)).query(as_xy(points))[1]
    local = (points - fine[nearest]) / tangents[nearest]
    return stations[nearest] + local.real, local.imag, 1j * tangents[nearest]


def _medians(points: Points, count: int) -> Points:
    """Of each run of so many points."""
    runs = np.pad(points, (0, -len(points) % count), mode="reflect").reshape(-1, count)
    return np.asarray(np.median(runs.real, axis=1) + 1j * np.median(runs.imag, axis=1))


def _drift(s: Floats, misses: Floats, normals: Points, offsets: Floats, thickness: float) -> Points:
    """How far the surface near each point moves, for each mm along the weld.

    A toe that wanders would otherwise be smeared over the slab, and seem blunter than it is.
    """
    if np.ptp(offsets) < _FINEST * thickness:
        return np.zeros(len(s), dtype=complex)
    window = max(thickness / 8 / _spacing(s), 15)
    weights = 1 / (1 + (misses / (5 * robust_deviation(misses) + _FINEST * thickness)) ** 2) ** 2

    def near(values: Floats) -> Floats:
        return np.asarray(gaussian_filter1d(values, window, axis=0, truncate=2.5))

    # The guide has taken up whatever the points round each one share.
    shared = gaussian_filter1d(offsets, max(_GUIDE * thickness / _spacing(s), 5))
    terms = as_xy(normals) * (offsets - shared)[:, None]
    squares = near(weights[:, None, None] * terms[:, :, None] * terms[:, None])
    damping = 0.002 * np.var(offsets) * np.eye(2)  # a flat stretch cannot show that it slides
    drift = np.linalg.solve(squares + damping, near((weights * misses)[:, None] * terms)[..., None])
    return np.asarray(drift[:, 0, 0] + 1j * drift[:, 1, 0])


def _spacing(s: Floats) -> float:
    """The mean where there are points, which holes do not lengthen."""
    run = max(len(s) // 30, 1)
    return max(float(np.median(s[run:] - s[:-run])) / run, 1e-9)


def _count_in_a_group(s: Floats, thickness: float) -> int:
    """Enough to space the groups evenly, although a grid's rows put many points in one place."""
    count = max(round(_FINEST * thickness / _spacing(s)), 1)
    while count < len(s) / FEWEST_POINTS:
        groups = _groups(s, count)
        steps = np.diff(np.bincount(groups, s) / np.bincount(groups))
        if np.quantile(steps, 0.1) > 0.25 * np.median(steps):
            break
        count += 1 + count // 8
    return count


def _groups(s: Floats, count: int) -> Indices:
    """Of `count` points each, or fewer where they are sparse. None reaches over a hole."""
    shares = np.maximum(np.diff(s, prepend=s[0]) / (4 * _spacing(s)), 1)
    return np.unique((np.cumsum(np.round(shares)) - 1) // count, return_inverse=True)[1]
