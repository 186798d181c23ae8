"""Smoothing a scan without rounding its toe.

What is smoothed is the scan's departure from the fitted toe, with a Gaussian kernel along the
surface. The kernel widens away from the crack, where detail costs elements and changes nothing.
"""

import numpy as np

from ..curves import Floats, Points
from .toe_fit import FittedToe, looks_like_noise

WIDENING = 0.03
"""The kernel's standard deviation grows by this much of the distance from the crack."""

_FINEST = 2e-4  # T


def smooth(toe: FittedToe, s: Floats, length: float, mouth: float, thickness: float) -> Points:
    """The surface at the distances `s` from the toe; `mouth` is the crack's own s."""
    order = np.argsort(toe.s, kind="stable")
    known, departure = toe.s[order], (toe.points - _guide(toe, toe.s))[order]
    # Between sparse points the departure runs straight, and the kernel must see that.
    grid = np.union1d(known, np.interp(np.arange(4 * len(s) - 3) / 4, np.arange(len(s)), s))
    values, shares = np.interp(grid, known, departure), np.gradient(grid)

    widths = _width(s, length, mouth, thickness)
    reach = zip(*np.searchsorted(grid, [s - 4 * widths, s + 4 * widths]), strict=True)
    smoothed = np.interp(s, grid, values)
    for i, (first, last) in enumerate(reach):
        t = (grid[first:last] - s[i]) / widths[i]
        weights = shares[first:last] * np.exp(-(t**2) / 2)
        # A local straight line, not a local mean, leaves slopes and ends where they are.
        weights *= weights @ t**2 - t * (weights @ t)
        if weights.sum() > 0:
            smoothed[i] = weights @ values[first:last] / weights.sum()
    return _guide(toe, s) + smoothed


def stations(
    toe: FittedToe, ends: tuple[float, float], length: float, mouth: float, thickness: float
) -> Floats:
    """Distances at which the smooth surface is sampled closely enough for a spline."""

    def step(s: float) -> float:
        size = 0.8 * float(_width(np.array(s), length, mouth, thickness))
        if toe.shape is not None and toe.radius:
            from_arc = max(-s, s - toe.shape.arc_length, 0.0)
            size = min(size, 0.08 * toe.radius + 0.25 * from_arc)
        return size

    def walk(end: float) -> Floats:
        places, direction = [mouth], np.sign(end - mouth)
        while direction * (end - places[-1]) > 1.5 * step(places[-1]):
            places.append(places[-1] + direction * step(places[-1]))
        return np.array([*places, end])

    return np.concatenate([walk(ends[0])[:0:-1], walk(ends[1])])


def smoothing_length(toe: FittedToe, noise: float, mouth: float, thickness: float) -> float:
    """The longest that takes away nothing but noise within T/10 of the crack."""
    near = np.flatnonzero(np.abs(toe.s - mouth) < 0.1 * thickness)
    if not noise or len(near) < 6:
        return 0.0
    near = near[np.argsort(toe.s[near], kind="stable")]
    pitch = float(np.ptp(toe.s[near])) / len(near)
    length = 0.02 * thickness
    while length > 1.4 * pitch:
        s = stations(toe, (toe.s[near[0]], toe.s[near[-1]]), length, mouth, thickness)
        surface = smooth(toe, s, length, mouth, thickness)
        residue = toe.points[near] - _guide(toe, toe.s[near])
        residue -= np.interp(toe.s[near], s, surface - _guide(toe, s))
        slope = np.interp(toe.s[near], s, np.unwrap(np.angle(np.gradient(surface))))
        if looks_like_noise((residue * np.exp(-1j * slope)).imag, noise):
            break
        length /= np.sqrt(2)
    return float(f"{max(length, pitch):.2g}")


def _width(s: Floats, length: float, mouth: float, thickness: float) -> Floats:
    return np.asarray(np.hypot(max(length, _FINEST * thickness), WIDENING * (s - mouth)))


def _guide(toe: FittedToe, s: Floats) -> Points:
    """The fitted toe as far as it holds, and straight on from there."""
    if toe.shape is None:
        return np.zeros(len(s), dtype=complex)
    ends = toe.shape.at(toe.reach * np.array([1 - 1e-6, 1]))
    onward = np.exp(1j * np.angle(ends[1] - ends[0])) * np.maximum(s - toe.reach, 0)
    return np.asarray(toe.shape.at(np.minimum(s, toe.reach)) + onward)
