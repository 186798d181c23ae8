"""Finding the toe of a levelled scan, and its angle and radius."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..curves import Floats, Points, distances_along
from .points import robust_deviation, steadied
from .shape_fit import ShapeFit, angle_error, fit_shape
from .toe_shape import ToeShape

_PLATE_WINDOW = 0.3  # T
_LARGEST_KINK = 0.01  # mm, where the pieces of a drawing miss each other


@dataclass(frozen=True)
class FittedToe:
    points: Points
    """The levelled scan, with its long chords filled in."""
    s: Floats
    """Each point's distance along the surface from the toe."""
    position: complex
    angle: float
    """Radians."""
    angle_error: float
    """One standard error, with that of the levelling."""
    radius: float
    radius_error: float | None
    """One standard error, were the misses independent."""
    undercut: float
    shape: ToeShape | None
    """None at an undercut, which the ideal toe cannot describe."""
    reach: float
    """How far from the toe `shape` holds."""

    @property
    def is_angle_fixed(self) -> bool:
        return self.angle_error < max(math.radians(1.5), 0.1 * self.angle)


def looks_like_noise(misses: Floats, noise: float) -> bool:
    """No run of the misses, of any length, has a mean that white noise would not give."""
    totals = np.concatenate([[0], np.cumsum(misses)])
    runs = [run for run in (3, 6, 12, 24, 48) if run <= len(misses)]
    return all(np.abs(totals[n:] - totals[:-n]).max() < 4.2 * noise * math.sqrt(n) for n in runs)


def fit_toe(levelled: Points, crown: complex, noise: float, thickness: float) -> FittedToe:
    points = _filled_in(levelled, noise, thickness)
    steady = steadied(points, noise)
    along, heights = distances_along(steady), steady.imag
    floor = max(noise, 2e-5 * thickness)

    # Walk back from the weld itself, so that spatter on the plate is not taken for it.
    top = int(np.argmin(np.abs(steady - crown)))
    rising = _last_below(heights[:top], min(heights[top] / 2, 0.05 * thickness))
    plate = points.imag[:rising][along[:rising] > along[rising] - 1.5 * thickness]
    roughness = max(
        floor, robust_deviation(plate[: max(2 * len(plate) // 3, 1)]) if len(plate) else 0
    )
    foot = _last_below(heights[:top], min(max(2 * roughness, 1e-3 * thickness), heights[top] / 8))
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

    def first_above(height: float) -> int:
        return foot + int(np.argmax(heights[foot:] >= height))

    def reach_to(index: int) -> float:
        return float(along[min(index, len(along) - 1)] - along[foot])

    longest = min(reach_to(max(first_above(0.98 * heights[top]), foot + 4)), thickness)
    # At a coarse pitch, a dozen points would reach past the flank's end.
    enough = np.clip(0.4 * thickness, reach_to(foot + 7), reach_to(foot + 12))
    shortest = max(enough, reach_to(first_above(min(10 * noise, heights[top] / 2))))
    reaches = [longest]
    while 0.65 * reaches[-1] >= shortest:
        reaches.append(0.65 * reaches[-1])
    best, window, reach = _longest_fit(
        points, along - along[foot], steady[foot], reaches, noise, roughness, thickness
    )
    corner_x = best.shape.x + best.shape.radius * math.tan(best.shape.angle / 2)
    corner = fit_shape(points[window], replace(best.shape, x=corner_x, radius=0.0), reach)
    s_given = best.shape.project(levelled)[0]
    # Exact points that step over a corner cut it off, and their chord passes for an arc.
    is_chord = not noise and np.sum((s_given > 0) & (s_given < best.shape.arc_length)) < 3
    if corner.cost - best.cost < (floor / 2) ** 2:  # no arc can be seen
        best = corner
    elif is_chord or corner.cost - best.cost < (3 * floor) ** 2:  # a corner is within 3 errors
        best = best._replace(radius_error=max(best.radius_error or 0, best.shape.radius / 3))
    shape, (s_fitted, _) = best.shape, best.shape.project(points[window])
    if 0 < s_fitted[-1] < shape.arc_length:  # the points end on the arc, and show no more of it
        shape = replace(shape, angle=s_fitted[-1] / shape.radius)

    # Outside the window, s carries on along the scan itself.
    s = along + np.interp(along, along[window], s_fitted - along[window])
    is_flank = window & (s > 0)
    measured = np.isin(points[is_flank], levelled).sum()
    worth = math.sqrt(is_flank.sum() / max(measured, 1))  # filled-in points say nothing new
    error = math.hypot(
        angle_error(points[window], shape, reach, max(floor, noise * worth)),
        tilt_error(points[(s < 0) & (s > -thickness)], noise),
    )
    return FittedToe(
        points,
        s,
        position=complex(shape.x, shape.y),
        angle=shape.angle,
        angle_error=error,
        radius=shape.radius,
        radius_error=best.radius_error,
        undercut=0.0,
        shape=shape,
        reach=s_fitted[-1],
    )


def _longest_fit(
    points: Points,
    s: Floats,
    foot: complex,
    reaches: list[float],
    noise: float,
    roughness: float,
    thickness: float,
) -> tuple[ShapeFit, NDArray[np.bool_], float]:
    """Over the first reach that the ideal toe describes, or else the last; with its points."""
    stretches = [(_PLATE_WINDOW, reach) for reach in reaches]
    # Spatter on the plate spoils them all. Less plate is worth it, if it buys much more flank.
    stretches += [(_PLATE_WINDOW / 3, reach) for reach in reaches[:-3]]
    tried, longer_miss = [], math.inf
    for plate, reach in stretches:
        window = (s >= -plate * thickness) & (s <= reach)
        slope = float(np.clip(np.angle(points[window][-1] - foot), 0.05, 1.5))
        guesses = [ToeShape(foot.real, 0, r * reach, slope, 0) for r in (0.05, 0.5 / slope)]
        best = min((fit_shape(points[window], g, reach) for g in guesses), key=lambda f: f.cost)
        tried.append((best, window, reach))
        misses = best.shape.project(points[window])[1]
        # A wrong shape's miss shrinks with the reach. A kink's stays, and would be fitted next.
        miss = float(np.abs(misses).max())
        if 6 * noise < longer_miss < min(2 * miss, _LARGEST_KINK, 1e-3 * thickness):
            return tried[-2]
        if looks_like_noise(misses, roughness) and misses.std() < 1.5 * roughness:
            return tried[-1]
        longer_miss = miss
    return tried[len(reaches) - 1]


def tilt_error(plate: Points, noise: float) -> float:
    """The standard error of the slope of a line through the points."""
    return noise / math.sqrt(len(plate) * np.var(plate.real)) if len(plate) > 1 else 0.0


def _filled_in(points: Points, noise: float, thickness: float) -> Points:
    """A drawing gives a long straight face by its ends alone; a fit needs points along it."""
    steps = np.abs(np.diff(points))
    pitch = min(float(np.median(steps)), math.inf if noise else 0.01 * thickness)
    parts = np.where(steps > 4 * pitch, np.minimum(np.ceil(steps / (2 * pitch)), 400), 1)
    index = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(index[-1] + 1), index, points)


def _last_below(heights: Floats, level: float) -> int:
    return int(np.flatnonzero(heights < level).max(initial=0))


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
    error = 0.53 * noise / step  # of a chord between two points, each steadied to 0.38 of the noise
    return FittedToe(points, s, bottom, angle, error, radius, None, -bottom.imag, None, 0.0)
