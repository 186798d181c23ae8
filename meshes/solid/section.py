"""The section on one side of the crack plane, as a path round it from the mouth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..curves import (
    Arc,
    Curve,
    Floats,
    Points,
    as_xy,
    distances_along,
    fractions_that_trace,
    split_near,
)
from ..outline import Outline

_CREASE = 0.04  # T: a corner that stands out by more than this gets an edge of the mesh


@dataclass(frozen=True)
class Side:
    """Mirrored if need be, so that x ≥ 0. The path ends on the far face, under the mouth."""

    path: Points

    @classmethod
    def pair(cls, outline: Outline, least_length: float) -> tuple["Side", "Side"]:
        """The left side and the right. Each plate is run out to `least_length`."""
        under_left, under_right = split_near(
            outline.underside, outline.mouth - 1j * outline.ligament
        )

        def backward(chain: Sequence[Curve]) -> list[Curve]:
            return [curve.reversed() for curve in reversed(chain)]

        def side(top: Sequence[Curve], underside: Sequence[Curve], sign: int) -> Side:
            upper, lower = (_finely(chain) - outline.mouth for chain in (top, underside))
            path = np.concatenate([upper, lower])
            x = sign * path.real
            x[[len(upper) - 1, len(upper)]] = max(least_length, x.max())
            path = x + 1j * path.imag
            path[[0, -1]] = 0, -1j * outline.ligament
            return cls(path)

        return side(backward(outline.before), under_left, -1), side(
            outline.after, backward(under_right), 1
        )

    @cached_property
    def distances(self) -> Floats:
        return distances_along(self.path)

    def at(self, s: Floats) -> Points:
        return np.interp(s, self.distances, self.path)

    @cached_property
    def creases(self) -> Floats:
        """The distances along the path of its ends and its main corners."""
        kept = shapely.get_coordinates(
            shapely.simplify(shapely.linestrings(as_xy(self.path)), _CREASE)
        )
        return self.distances[np.isin(self.path, kept[:, 0] + 1j * kept[:, 1])]

    def distance_at(self, radius: Floats) -> Floats:
        """Along the path, to where it is first `radius` from the mouth."""
        last = np.searchsorted(np.maximum.accumulate(np.abs(self.path)), radius).clip(min=1) - 1
        start, step = self.path[last], self.path[last + 1] - self.path[last]
        along = start.conj() * step / np.abs(step)  # the segment cuts the circle exactly
        beyond = np.sqrt(np.maximum(radius**2 - along.imag**2, 0)) - along.real
        return np.asarray(self.distances[last] + beyond)

    def fanned(self, flat: Points, reach: float) -> Points:
        """Swing points about the mouth, so that those on y = 0 land on the real surface.

        The crack plane stays where it is. The surface's shape counts only within `reach`.
        """
        radius, angle = np.abs(flat), np.arctan2(flat.real, -flat.imag + 0.0)
        surface = self.at(self.distance_at(np.clip(radius, 1e-9, reach)))
        swing = np.angle(surface) * (angle / (math.pi / 2)) ** 3
        return np.asarray(flat * np.exp(1j * swing))


def _finely(chain: Sequence[Curve]) -> Points:
    def fractions(curve: Curve) -> Floats:
        if isinstance(curve, Arc) and curve.turn:
            return np.linspace(0, 1, 2 + int(abs(curve.turn) / 0.005))
        return fractions_that_trace(curve)

    return np.concatenate([*(c.at(fractions(c))[:-1] for c in chain), [chain[-1].end]])
