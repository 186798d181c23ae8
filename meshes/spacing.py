"""The division of curves into quadratic edges of a wanted size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .curves import Curve, Floats, Points, fractions_that_trace

Spacing: TypeAlias = Callable[[Points], Floats]
"""The edge length that is wanted at each of some points."""

_TOWARD_AN_END = np.geomspace(1e-8, 0.5, 50)
_SAMPLES = np.unique(np.concatenate([_TOWARD_AN_END, np.linspace(0, 1, 49), 1 - _TOWARD_AN_END]))


@dataclass(frozen=True)
class Grading:
    """Edges are `sizes` long at `sources`, and lengthen by `growth` per unit of distance."""

    sources: Points
    sizes: Floats
    growth: float
    largest: float

    def __call__(self, points: Points) -> Floats:
        allowed = self.sizes + self.growth * np.abs(points[:, None] - self.sources)
        return np.asarray(allowed.min(axis=1, initial=self.largest))

    def thinned(self, slack: float) -> "Grading":
        """Without the sources that the others satisfy to within a factor `slack`."""
        allowed, kept = np.full(len(self.sizes), self.largest), []
        for index in np.argsort(self.sizes):
            if allowed[index] > slack * self.sizes[index]:
                kept.append(index)
                reach = self.growth * np.abs(self.sources - self.sources[index])
                allowed = np.minimum(allowed, self.sizes[index] + reach)
        return replace(self, sources=self.sources[kept], sizes=self.sizes[kept])


def divide(chain: Sequence[Curve], spacing: Spacing) -> Points:
    """Nodes that lie on the curves themselves: vertex, mid-side node, vertex, and so on."""
    return np.concatenate([*(_divide(curve, spacing)[:-1] for curve in chain), [chain[-1].end]])


def _divide(curve: Curve, spacing: Spacing) -> Points:
    fractions = np.union1d(_SAMPLES, fractions_that_trace(curve))
    density = curve.length / spacing(curve.at(fractions))
    count = np.concatenate([[0], np.cumsum(np.diff(fractions) * (density[1:] + density[:-1]) / 2)])
    edges = max(1, int(count[-1] + 0.7))
    vertices = np.interp(np.linspace(0, count[-1], edges + 1), count, fractions)
    return curve.at(np.interp(np.arange(2 * edges + 1) / 2, np.arange(edges + 1), vertices))
