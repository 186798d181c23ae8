"""The scatter of a front's readings, and the front without it.

K follows a front's slope, so close readings that are a little out would give it a large ripple.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import BSpline

from .curves import Floats

_FEWEST = 12  # points, to tell scatter from shape
_LEAST, _MOST = 2e-5, 0.02  # of the crack's depth: less is nothing, and more is taken as shape
_LONGEST = 2.5  # depths: longer waves are never smoothed away
_WINDOW = 7


def scatter_of(places: Floats, depths: Floats) -> float:
    """A standard deviation, from the median of sixth differences, which a few cusps do not move."""
    if len(places) < _FEWEST:
        return 0.0
    z, squares, scales = (
        sliding_window_view(each, _WINDOW) for each in (places, depths**2, _scales(places, depths))
    )
    gaps = (z[:, :, None] - z[:, None]) / np.ptp(z, axis=1)[:, None, None]
    weights = 1 / np.prod(gaps + np.eye(_WINDOW), axis=2)
    differences = np.sum(weights * squares, axis=1) / np.linalg.norm(weights * scales, axis=1)
    # Errors of depth alone hardly show where the front is steep, so its deep half is asked too.
    deep = squares.mean(axis=1) >= np.median(squares.mean(axis=1))
    median = max(np.median(np.abs(differences)), np.median(np.abs(differences[deep])))
    share = float(median / 0.6745 / depths.max())
    return min(share, _MOST) * float(depths.max()) if share > _LEAST else 0.0


def smoothed(places: Floats, depths: Floats, scatter: float) -> Floats:
    """The depths' squares on the smoothest spline that stays within their scatter.

    Its third derivative is penalised, so a semi-ellipse costs nothing. A second pass eases the
    penalty where the first bent most, which keeps a cusp.
    """
    if len(places) < 4:
        return depths**2
    length, scales = float(np.ptp(places)), _scales(places, depths)
    count = min(math.ceil(30 * length / depths.max()), 3 * len(places), 600)
    step = length / count
    along = np.clip((places - places[0]) / step, 0, count)
    basis = BSpline.design_matrix(along, np.arange(-3.0, count + 4), 3).toarray() / scales[:, None]
    readings, normal = depths**2 / scales, basis.T @ basis
    third = np.diff(np.eye(count + 3), 3, axis=0)
    wave = _LONGEST * depths.max() / step
    while wave > 2:
        penalty = np.full(count, (wave / math.tau) ** 6 * np.sum(scales**-2.0) / count)
        for _ in range(2):
            spline = np.linalg.solve(normal + third.T * penalty @ third, basis.T @ readings)
            bends = np.abs(third @ spline)
            penalty /= 1 + (bends / (4 * np.median(bends) + 1e-300)) ** 2
        misses = basis @ spline - readings
        # Misses that do not run together are scatter, of which few points give only a rough size.
        allowed = 2.5 if misses[1:] @ misses[:-1] < 0.25 * misses @ misses else 1.4
        if np.sqrt(np.mean(misses**2)) < allowed * scatter:
            return np.asarray(np.maximum(basis @ spline * scales, depths**2 / 4))
        wave /= 1.4
    return depths**2


def _scales(places: Floats, depths: Floats) -> Floats:
    """What a unit error across the front does to the depth's square, if it is like an ellipse."""
    deepest = depths.max()
    lean = min(2 * deepest / np.ptp(places), 1) * np.sqrt((deepest - depths) * (deepest + depths))
    return np.asarray(2 * np.hypot(depths, lean))
