"""A scan's noise, and the faults of its points: duplicates, spikes and crossings."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, label, median_filter

from ..curves import Floats, Points, as_xy

_FEWEST_FOR_NOISE = 30
_FEWEST_IF_EVEN = 12
_EVEN = 2.5  # the most that one pitch may be of another
_LONGEST_SPIKE = 3
_COARSEST_ROUNDING = 0.11  # mm


@dataclass(frozen=True)
class CleanScan:
    points: Points
    """In order of rising x."""
    outliers: Points
    noise: float
    """The standard deviation across the surface; 0 for a drawn profile."""


def place(point: complex) -> str:
    return f"x = {point.real:.5g} mm, height {point.imag:.4g} mm"


def clean(raw: Points) -> CleanScan:
    if not np.isfinite(raw).all():
        raise ValueError("the profile has a point that is not finite")
    if len(raw) > 3 and raw[0] == raw[-1]:
        raise ValueError(
            f"the profile closes on itself at {place(raw[0])}: give only the surface that "
            "carries the weld, from one side to the other"
        )
    points = raw[np.append(True, np.diff(raw) != 0)] if len(raw) else raw
    if len(points) < 3:
        where = f", from {place(points[0])}" if len(points) else ""
        raise ValueError(f"the profile is too short: it has {len(points)} distinct points{where}")
    if np.median(points.real[:3]) > np.median(points.real[-3:]):
        points = points[::-1]
    noise = _noise(points)
    spikes = _spikes(points, noise)
    _refuse_drop_outs(points[~spikes])
    refuse_crossing(points[~spikes], smallest_loop=10 * noise)
    return CleanScan(points[~spikes], points[spikes], noise)


def robust_deviation(values: Floats) -> float:
    return 1.4826 * float(np.median(np.abs(values)))


def steadied(points: Points, noise: float) -> Points:
    """Smoothed just enough that noise neither lengthens the curve nor reverses its slope."""
    if not noise:
        return points
    width = max(2.0, 5 * noise * len(points) / abs(points[-1] - points[0]))
    margin = min(len(points) - 1, int(4 * width))
    padded = np.pad(points, margin, mode="reflect", reflect_type="odd")
    return np.asarray(gaussian_filter1d(padded, width)[margin:-margin])


def _noise(points: Points) -> float:
    """From third differences across the curve, which vanish on lines and on evenly spaced arcs."""
    pitches = np.abs(np.diff(points))
    is_short = len(points) < _FEWEST_FOR_NOISE
    # A few points are a drawing's corners, unless they come at a scanner's even pitch.
    if is_short and (len(points) < _FEWEST_IF_EVEN or pitches.max() > _EVEN * pitches.min()):
        return 0.0
    margin = 0 if is_short else 5
    along = points[3 + 2 * margin :] - points[: -3 - 2 * margin]
    differences = np.diff(points, 3)[margin:][: len(along)]
    across = (differences * np.exp(-1j * np.angle(along))).imag / np.sqrt(20)
    # Nor are a drawing's long faces noise, however many points its arcs have.
    if pitches[pitches > pitches.sum() / _FEWEST_FOR_NOISE].sum() > 2 / 3 * pitches.sum():
        chords = sliding_window_view(pitches, 3)[margin:][: len(along)]
        is_even = chords.max(axis=1) <= _EVEN * chords.min(axis=1)
        if is_even.sum() < _FEWEST_IF_EVEN - 3:
            return 0.0
        along, across = along[is_even], across[is_even]
    # Noise in height shows only where the surface is level, and rounding only where it is not.
    is_level = np.abs(along.imag) < 0.3 * np.abs(along.real)
    groups = [across, across[is_level], across[along.imag != 0]]
    noise = max(robust_deviation(g) for g in groups if g is across or len(g) >= _FEWEST_FOR_NOISE)
    if (steps := np.diff(np.unique(points.imag))).size > 3 and steps.min() < _COARSEST_ROUNDING:
        noise = max(noise, float(steps.min()) / np.sqrt(12))  # a staircase can be perfectly even
    return noise if noise > 2e-3 * np.median(pitches) else 0.0


def _spikes(points: Points, noise: float) -> NDArray[np.bool_]:
    """Runs of a few points that leave the curve and come straight back to it."""
    spikes = np.zeros(len(points), dtype=bool)
    if len(points) < _FEWEST_FOR_NOISE:
        return spikes
    x, y = (median_filter(part, 7, mode="mirror") for part in (points.real, points.imag))
    pitch = median_filter(np.abs(np.diff(points, append=points[-2])), 21, mode="mirror")
    runs, count = label(np.abs(points - (x + 1j * y)) > np.maximum(5 * noise, 2.2 * pitch))
    for run in (np.flatnonzero(runs == number) for number in range(1, count + 1)):
        before, after = max(run[0] - 1, 0), min(run[-1] + 1, len(points) - 1)
        step = points[after] - points[before]
        gap = abs(step.real if before == run[0] or after == run[-1] else step)
        spikes[run] = len(run) <= _LONGEST_SPIKE and gap < 2 * (len(run) + 2) * pitch[run[0]]
    return spikes


def _refuse_drop_outs(points: Points) -> None:
    """Where it sees nothing, a scanner writes one value, such as 0 or -999, again and again."""
    steps = np.diff(points)
    changes = np.flatnonzero(steps.imag)
    if len(points) < _FEWEST_FOR_NOISE or len(changes) < 2:
        return
    cliff = np.abs(steps.imag[changes]) > 8 * np.maximum(
        np.abs(steps.real[changes]), np.median(np.abs(steps))
    )
    falls, rises = cliff & (steps.imag[changes] < 0), cliff & (steps.imag[changes] > 0)
    for start in changes[:-1][falls[:-1] & rises[1:] & (np.diff(changes) > _LONGEST_SPIKE)]:
        raise ValueError(
            f"the profile drops to one level and back from {place(points[start + 1])}. If the "
            "scanner lost the surface there, delete those points"
        )


def refuse_crossing(points: Points, smallest_loop: float = 0.0) -> None:
    """Noise ties loops of its own size, which smoothing will undo."""
    xy = as_xy(points)
    segments = np.asarray(shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)))
    first, second = shapely.STRtree(segments).query(segments, predicate="intersects")
    for i, j in zip(first[second > first + 1], second[second > first + 1], strict=True):
        if np.abs(points[i + 1 : j + 1] - points[i + 1]).max() >= smallest_loop:
            x, y = shapely.get_coordinates(segments[i].intersection(segments[j]))[0]
            raise ValueError(
                f"the profile crosses itself at {place(complex(x, y))}. Its points must be in "
                "order along the surface"
            )
