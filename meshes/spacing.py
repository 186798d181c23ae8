"""The division of curves into quadratic edges of a wanted size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from .curves import Curve, Floats, Points, fractions_that_trace

Spacing: TypeAlias = Callable[[Points], Floats]
"""The edge length that is wanted at each of some points."""

_TOWARD_AN_END = np.geomspace(1e-8, 0.5, 50)


@dataclass(frozen=True)
class Grading:
    """Edges are `sizes` long at `sources`, and lengthen by `growth` per unit of distance."""

    sources: Points
    sizes: Floats
    growth: float
    largest: float

    def __call__(self, points: Points) -> Floats:
        allowed = self.sizes[:, None] + self.growth * np.abs(points - self.sources[:, None])
        return np.asarray(allowed.min(axis=0, initial=self.largest))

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
    samples = [_samples(len(fractions_that_trace(curve))) for curve in chain]
    sizes = spacing(np.concatenate([c.at(s) for c, s in zip(chain, samples, strict=True)]))
    by_curve = np.split(sizes, np.cumsum([len(s) for s in samples[:-1]], dtype=int))
    pieces = (nodes[:-1] for nodes in map(_divide, chain, samples, by_curve))
    return np.concatenate([*pieces, [chain[-1].end]])


@lru_cache(maxsize=256)
def _samples(evenly: int) -> Floats:
    """Where along a curve to ask for the spacing."""
    toward_ends = [_TOWARD_AN_END, 1 - _TOWARD_AN_END]
    return np.unique(
        np.concatenate([*toward_ends, np.linspace(0, 1, 49), np.linspace(0, 1, evenly)])
    )


def _divide(curve: Curve, fractions: Floats, sizes: Floats) -> Points:
    density = curve.length / sizes
    count = np.concatenate([[0], np.cumsum(np.diff(fractions) * (density[1:] + density[:-1]) / 2)])
    edges = max(1, int(count[-1] + 0.7))
    nodes = np.interp(np.arange(2 * edges + 1) * (count[-1] / (2 * edges)), count, fractions)
    nodes[-1] = 1
    nodes[1::2] = (nodes[:-1:2] + nodes[2::2]) / 2
    return curve.at(nodes)
