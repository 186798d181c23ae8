"""The Ritz series for any front's jump: a(z) × profile(y / a(z)) × spline(z).

A profile is √(1 - η²) times a polynomial, so the first term is √(a² - y²): the exact jump of a
buried ellipse and of a buried strip alike. The splines are quadratic, on each crack's own knots.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ...meshes.curves import Floats, Indices
from ...meshes.front import Lobe
from .series import Series, gauss

_MOST_SPLINES = 420


class FrontSeries:
    """Its elements are the intervals between knots. Three splines meet on each."""

    def __init__(self, lobes: Sequence[Lobe], refinement: float):
        self.lobes, self.knots = lobes, knots_for(lobes, refinement)
        order = round(7 + 4 * math.log2(refinement))
        self.counts = (order + 2, order - 3, order - 3)
        """Of profiles: for opening, for sliding down, and for sliding along."""
        self.eta = 1 - (1 - np.linspace(0, 1, 5 * order) ** 1.7) ** 3.5
        self.profiles = _profiles(order, self.eta)
        """At `eta`, between whose values they are straight."""
        self.on_front = _factors(order, np.ones(1))[:, 0]

        self._lobe = np.repeat(np.arange(len(lobes)), [len(each) - 1 for each in self.knots])
        self.first = np.arange(len(self._lobe)) + 2 * self._lobe
        """Each element's first spline."""
        self.size = int(self.first[-1]) + 3
        padded = [np.pad(each, 1, "edge") for each in self.knots]
        self._before, self.starts, self.ends, self._after = (
            np.concatenate([each[i : len(each) - 3 + i] for each in padded]) for i in range(4)
        )

    def at(self, elements: Indices, places: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The depth and its lean; and the three splines and their slopes, along a last axis."""
        start, end = self.starts[elements], self.ends[elements]
        falling = (end - places) / (end - start) / (end - self._before[elements])
        rising = (places - start) / (end - start) / (self._after[elements] - start)
        first, last = falling * (end - places), rising * (places - start)
        depth, lean = np.empty((2, *places.shape))
        owners = np.broadcast_to(self._lobe[elements], places.shape)
        for index in np.unique(self._lobe[elements]):
            own, lobe = owners == index, self.lobes[index]
            depth[own], lean[own] = lobe.depth(places[own]), lobe.lean(places[own])
        splines = np.stack([first, 1 - first - last, last], axis=-1)
        return depth, lean, splines, 2 * np.stack([-falling, falling - rising, rising], axis=-1)

    def sampled(self, places: Floats) -> tuple[Floats, Floats, csr_array]:
        """The depth, its lean, and every spline, by place."""
        elements = np.searchsorted(self.starts, places, side="right") - 1
        depth, lean, splines, _ = self.at(elements, places)
        columns = self.first[elements, None] + np.arange(3)
        rows = splines.ravel(), columns.ravel(), 3 * np.arange(len(places) + 1)
        return depth, lean, csr_array(rows, shape=(len(places), self.size))

    @cached_property
    def slices(self) -> tuple[Floats, Floats, Floats]:
        """Gauss's points along the weld, and the start and end of each one's slice."""
        points, weights = gauss([0, 1], 3)
        start, length = self.starts[:, None], (self.ends - self.starts)[:, None]
        shares = points, np.cumsum(weights) - weights, np.cumsum(weights)
        places, starts, ends = ((start + length * share).ravel() for share in shares)
        return places, starts, ends


def _factors(order: int, eta: Floats) -> Floats:
    """Polynomials, and a layer behind the front, which is all that a short wave or a cusp moves."""
    return np.vstack([Series(order).down(eta)[: order + 1], np.exp((eta - 1) * order**2)])


def _profiles(order: int, eta: Floats) -> Floats:
    """By least squares: chords would all fall short of the root, and K would be 0.5 % high."""
    points, weights = gauss(eta, 4)
    exact = _factors(order, points) * np.sqrt(1 - points**2)
    hats = np.array([np.interp(points, eta, row) for row in np.eye(len(eta))[:-1]])
    fitted = np.linalg.solve(hats * weights @ hats.T, hats * weights @ exact.T)
    return np.pad(fitted.T, [(0, 0), (0, 1)])


def knots_for(lobes: Sequence[Lobe], refinement: float) -> list[Floats]:
    """As close as `refinement` asks, or as close as the size of the matrix allows."""
    for easing in (1, 1.3, 1.7, 2.2, 3):
        knots = [_knots(lobe, refinement / easing) for lobe in lobes]
        if sum(len(each) + 1 for each in knots) <= _MOST_SPLINES * refinement**0.5:
            return knots
    raise ValueError(
        f"the front has too much detail to solve at once ({len(lobes)} cracks, "
        f"{sum(len(lobe.places) for lobe in lobes):,} points). Give a shorter length of it, "
        "set readings that are only noise to 0, or raise scatter"
    )


def _knots(lobe: Lobe, fineness: float) -> Floats:
    """Halve each element in which the front bends or deepens much, or that dwarfs a neighbour."""
    places = lobe.places
    shortest = min(lobe.deepest / 25, np.ptp(places) / 100) / fineness**2
    knots = np.linspace(places[0], places[-1], max(2, round(6 * fineness)) + 1)
    while True:
        steps = np.diff(knots)
        z = np.union1d(lobe.outline[0], knots[:-1] + steps / 2)[1:-1]
        misses = np.zeros(len(steps))
        owner = np.searchsorted(knots, z) - 1
        for measure, allowed in ((_slope_angle, 0.012), (_log_depth, 0.03)):
            off = np.abs(measure(lobe, z) - np.interp(z, knots, measure(lobe, knots)))
            np.maximum.at(misses, owner, off / allowed * fineness**2)
        padded = np.pad(steps, 1, constant_values=np.inf)
        dwarfing = steps > 2.5 * np.minimum(padded[:-2], padded[2:])
        if not (
            split := dwarfing | _hides_a_step(lobe, knots) | ((misses > 1) & (steps > shortest))
        ).any():
            return knots
        knots = np.union1d(knots, (knots[:-1] + steps / 2)[split])


def _hides_a_step(lobe: Lobe, knots: Floats) -> NDArray[np.bool_]:
    """Whether Gauss's points miss a part of each element's change in depth."""
    points, weights = gauss(knots, 3)
    seen, squares = (2 * lobe.lean(points) * weights).reshape(-1, 3).sum(axis=1), lobe.square(knots)
    allowed = 0.01 * np.maximum(squares[1:], squares[:-1])
    return np.asarray(
        (np.abs(seen - np.diff(squares)) > allowed) & (np.diff(knots) > 1e-6 * lobe.deepest)
    )


def _slope_angle(lobe: Lobe, places: Floats) -> Floats:
    return np.asarray(np.arctan2(lobe.lean(places), lobe.depth(places)))


def _log_depth(lobe: Lobe, places: Floats) -> Floats:
    return np.asarray(np.log(lobe.depth(places) + 0.1 * lobe.deepest))
