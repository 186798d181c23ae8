"""Finding the toe of a levelled scan, and its angle and radius."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..curves import Floats, Points, distances_along
from .frame import last_below, weld_top
from .points import robust_deviation, steadied
from .toe_shape import ToeShape

_PLATE_WINDOW = 0.3  # T
_MOST_FITTED = 1500


@dataclass(frozen=True)
class FittedToe:
    points: Points
    """The levelled scan, with its long chords filled in."""
    s: Floats
    """Each point's distance along the surface from the toe."""
    position: complex
    angle: float
    """Radians."""
    radius: float
    radius_error: float | None
    """One standard error, were the misses independent."""
    undercut: float
    shape: ToeShape | None
    """None at an undercut, which the ideal toe cannot describe."""
    reach: float
    """How far from the toe `shape` holds."""


def looks_like_noise(misses: Floats, noise: float) -> bool:
    """No run of the misses, of any length, has a mean that white noise would not give."""
    totals = np.concatenate([[0], np.cumsum(misses)])
    runs = [run for run in (3, 6, 12, 24, 48) if run <= len(misses)]
    return all(np.abs(totals[n:] - totals[:-n]).max() < 4.2 * noise * math.sqrt(n) for n in runs)


def fit_toe(levelled: Points, noise: float, thickness: float) -> FittedToe:
    points = _filled_in(levelled, thickness)
    steady = steadied(points, noise)
    along, heights = distances_along(steady), steady.imag
    floor = max(noise, 2e-5 * thickness)

    # Walk back from the weld itself, so that spatter on the plate is not taken for it.
    top = weld_top(heights, along)
    rising = last_below(heights[:top], min(heights[top] / 2, 0.05 * thickness))
    plate = points.imag[:rising][along[:rising] > along[rising] - 1.5 * thickness]
    roughness = max(
        floor, robust_deviation(plate[: max(2 * len(plate) // 3, 1)]) if len(plate) else 0
    )
    foot = last_below(heights[:top], min(max(2 * roughness, 1e-3 * thickness), heights[top] / 8))
    dip = _dip_before(foot, heights, along, thickness)
    if -heights[dip] <= max(3 * roughness, 1e-3 * thickness):
        # A hollow that stands a little apart from the flank must be plainer to count.
        nearby = np.flatnonzero((along <= along[foot]) & (along > along[foot] - thickness / 4))
        dip = int(nearby[np.argmin(heights[nearby])])
        is_undercut = -heights[dip] > max(8 * roughness, 5e-3 * thickness)
    else:
        is_undercut = True
    if is_undercut:
        return _undercut(points, steady, along - along[dip], dip, noise, thickness)

    crown = foot + int(np.argmax(heights[foot:] > 0.98 * heights[top]))
    reach = min(along[crown] - along[foot], thickness)
    shortest = along[min(foot + 12, len(along) - 1)] - along[foot]
    while True:  # the longest stretch of flank that the ideal toe describes
        window = (along >= along[foot] - _PLATE_WINDOW * thickness) & (along <= along[foot] + reach)
        slope = float(np.clip(np.angle(points[window][-1] - steady[foot]), 0.05, 1.5))
        guesses = [ToeShape(steady[foot].real, 0, r * reach, slope, 0) for r in (0.05, 0.5 / slope)]
        best = min((_fit(points[window], guess, reach) for guess in guesses), key=lambda f: f.cost)
        if reach * 0.65 < shortest or looks_like_noise(
            best.shape.project(points[window])[1], roughness
        ):
            break
        reach *= 0.65
    corner_x = best.shape.x + best.shape.radius * math.tan(best.shape.angle / 2)
    corner = _fit(points[window], replace(best.shape, x=corner_x, radius=0.0), reach)
    if corner.cost - best.cost < (floor / 2) ** 2:  # no arc can be seen
        best = corner
    shape, (s_fitted, _) = best.shape, best.shape.project(points[window])

    # Outside the window, s carries on along the scan itself.
    s = along + np.interp(along, along[window], s_fitted - along[window])
    position = complex(shape.x, shape.y)
    return FittedToe(
        points, s, position, shape.angle, shape.radius, best.radius_error, 0.0, shape, s_fitted[-1]
    )


def _filled_in(points: Points, thickness: float) -> Points:
    """A drawing gives a long straight face by its ends alone; a fit needs points along it."""
    steps = np.abs(np.diff(points))
    pitch = min(float(np.median(steps)), 0.01 * thickness)
    parts = np.where(steps > 4 * pitch, np.minimum(np.ceil(steps / (2 * pitch)), 400), 1)
    index = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(index[-1] + 1), index, points)


def _dip_before(foot: int, heights: Floats, along: Floats, thickness: float) -> int:
    """The lowest point of the hollow, if any, out of which the flank rises."""
    below = np.flatnonzero(
        (heights[: foot + 1] < 0) & (along[: foot + 1] > along[foot] - thickness)
    )
    if not len(below) or along[foot] - along[below[-1]] > 0.02 * thickness:
        return foot
    hollow = np.split(below, np.flatnonzero(np.diff(below) > 1) + 1)[-1]
    return int(hollow[np.argmin(heights[hollow])])


def _undercut(
    points: Points, steady: Points, s: Floats, dip: int, noise: float, thickness: float
) -> FittedToe:
    """Its radius is that of a circle through its lower half, and its angle the flank's steepest."""
    bottom = complex(steady[dip])
    higher = np.flatnonzero(steady.imag > bottom.imag / 2)
    first, last = higher[higher < dip].max(initial=0), higher[higher > dip].min()
    nose = points[first : last + 1] - bottom
    terms = np.column_stack([2 * nose.real, 2 * nose.imag, np.ones(len(nose))])
    x, y, rest = np.linalg.lstsq(terms, np.abs(nose) ** 2)[0]
    radius = math.sqrt(rest + x**2 + y**2)
    if y > 0 and abs(x) < np.ptp(nose.real) / 2:  # a flat bottom's lowest point is only noise
        s = s - s[first + np.argmin(np.abs(nose.real - x))]
        bottom = complex(np.interp(0, s, steady))
    step = max(20 * noise, 0.005 * thickness)
    wall = np.interp(np.arange(0, s[last] + 0.1 * thickness + step, step), s, steady)
    angle = float(np.angle(np.diff(wall)).max())
    return FittedToe(points, s, bottom, angle, radius, None, -bottom.imag, None, 0.0)


class _Fit(NamedTuple):
    shape: ToeShape
    cost: float
    """The sum of the squared misses."""
    radius_error: float | None


def _fit(points: Points, guess: ToeShape, reach: float) -> _Fit:
    """Least squares across the surface. A guess that is sharp stays sharp."""
    sample = points[:: 1 + len(points) // _MOST_FITTED]
    limits = {  # lowest, highest, typical size
        "x": (-np.inf, np.inf, reach),
        "y": (-np.inf, np.inf, reach),
        "angle": (0.01, math.pi / 2, 1),
        "curvature": (-2 / reach, 1 / reach, 1 / reach),
    } | ({"radius": (0, np.inf, 5 * reach)} if guess.radius else {})

    def shape(values: Floats) -> ToeShape:
        return replace(guess, **dict(zip(limits, values.tolist(), strict=True)))

    def misses(values: Floats) -> Floats:
        return shape(values).project(sample)[1]

    lowest, highest, sizes = np.array(list(limits.values())).T
    fit = least_squares(
        misses,
        [getattr(guess, name) for name in limits],
        bounds=(lowest, highest),
        x_scale=sizes,
        max_nfev=40,
    )
    slopes = np.asarray(fit.jac, dtype=np.float64)
    variance = np.linalg.pinv(slopes.T @ slopes)[-1, -1] * 2 * fit.cost / len(sample)
    return _Fit(shape(fit.x), 2 * fit.cost, math.sqrt(abs(variance)) if guess.radius else None)
