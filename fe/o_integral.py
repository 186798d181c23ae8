"""Oore and Burns's (1980) estimate of K on a flat crack of any shape in an endless body.

K(Q′) = √2 / π ∫∫ σ(Q) dA / (l² √(∮ ds / ρ²)), where l runs from Q to Q′, and ρ from Q to the
front. A surface crack is taken with its mirror image, and nothing corrects for the free surface.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import make_interp_spline

from ..meshes.curves import Floats, Points
from ..meshes.front import Lobe
from .prism.series import gauss

_ETA = np.concatenate([[0], np.geomspace(1e-3, 0.1, 8), 1 - np.geomspace(0.85, 0.4, 10)])
_ETA = np.concatenate([_ETA, 1 - np.geomspace(0.35, 1e-7, 60), [1]])
_MIDDLES = (_ETA[1:] + _ETA[:-1]) / 2
_ROOTS = np.linspace(0.01, 1, 12)  # √(1 - η), where the front's integral is found
_AROUND = 3.0 ** np.arange(-13, 12)  # depths from Q′
_PIECES = 4  # straight ones, between two knots


def o_integral(
    lobes: Sequence[Lobe],
    knots: Sequence[Floats],
    stress: Callable[[Floats], Floats],
    places: Floats,
) -> Floats:
    """K by load and place. `stress` is by load and depth; `knots` follow each crack's shape."""
    corners = [
        np.interp(np.arange(_PIECES * len(z) - _PIECES + 1) / _PIECES, np.arange(len(z)), z)
        for z in knots
    ]
    outlines = [z + 1j * lobe.depth(z) for lobe, z in zip(lobes, corners, strict=True)]
    deepest = max(outline.imag.max() for outline in outlines)
    levels = deepest * np.append(0, np.geomspace(1e-7, 1, 1500))
    forces = np.cumsum(stress((levels[1:] + levels[:-1]) / 2) * np.diff(levels), axis=1)
    force_above = make_interp_spline(levels, np.pad(forces, [(0, 0), (1, 0)]), 1, axis=1)

    targets = sum(
        np.where((z[0] <= places) & (places <= z[-1]), lobe.depth(places), 0)
        for lobe, z in zip(lobes, knots, strict=True)
    )
    found = np.zeros((len(forces), len(places)))
    for lobe, edges, outline in zip(lobes, knots, outlines, strict=True):
        nearness = _nearness(outline, outlines)
        for index, (place, depth) in enumerate(zip(places, np.asarray(targets), strict=True)):
            near = place + depth * np.concatenate([-_AROUND, [0], _AROUND])
            z, weights = gauss(np.union1d(edges, near[(edges[0] < near) & (near < edges[-1])]), 3)
            a, apart = lobe.depth(z)[:, None], np.maximum(np.abs(z - place), 1e-8 * depth)[:, None]
            y = a * _ETA
            angles = np.diff(np.arctan2(y - depth, apart) + np.arctan2(y + depth, apart))
            kernel = nearness(z) * np.sqrt(a * (1 - _MIDDLES)) * angles / apart
            mean_stress = np.diff(force_above(y)) / (np.diff(y) + 1e-300)
            found[:, index] += np.sum(mean_stress * kernel, axis=2) @ weights
    return math.sqrt(2) / math.pi * found


def _nearness(outline: Points, outlines: Sequence[Points]) -> Callable[[Floats], Floats]:
    """1 / √((a - y) ∮ ds / ρ²), which is smooth, by place along one crack and by `_MIDDLES`."""
    halves = [half for each in outlines for half in (each, each.conj())]
    starts, ends = (np.concatenate([h[part] for h in halves]) for part in (np.s_[:-1], np.s_[1:]))
    middles, rows = (outline[1:] + outline[:-1]) / 2, []
    for middle in middles:
        below = middle.imag * _ROOTS**2
        inside = (middle - 1j * below)[:, None]
        turn = (ends - inside) * (starts - inside).conj()
        # A straight piece gives the angle that it subtends, over its line's distance.
        area = np.abs(turn.imag) + 1e-300
        rows.append((below * (np.arctan2(area, turn.real) / area @ np.abs(ends - starts))) ** -0.5)
    table = make_interp_spline(_ROOTS, rows, 3, axis=1)(np.sqrt(1 - _MIDDLES))
    along = make_interp_spline(middles.real, table, 1)
    return lambda z: np.asarray(along(np.clip(z, middles[0].real, middles[-1].real)))
