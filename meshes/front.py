"""A crack's front of any shape, from its depths along the weld.

Everything is done on the depth's square. That is a parabola for a semi-ellipse, which is therefore
followed exactly, right to its upright ends.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BPoly

from .curves import Floats
from .front_scatter import scatter_of, smoothed

_NO_DEPTH = 1e-3  # of the largest
_STEEP = 0.1  # of the largest depth: what a rounded position may hide at a crack's upright end
_REACH = 5000.0  # T: how far an open end is continued
_WALL = 30  # the largest depth, over the narrowest step of that height
_FINEST = 0.01  # of a crack's depth: closer points add nothing that the series could follow
_NEEDLE = 2  # depth over length, from which a crack cannot be solved
_CORNER = 4
_BULGE = 1.5  # just more than a semi-ellipse of four points needs
_MOST_POINTS = 5000


@dataclass(frozen=True)
class Lobe:
    """One crack: the stretch between two uncracked points."""

    square: BPoly

    @classmethod
    def through(cls, places: Floats, squares: Floats) -> "Lobe":
        """Cubics, whose slope at each point is that of the parabola through it and its neighbours.

        A point that bends far more than the next two is a corner, and is not let bulge the front.
        """
        steps, rises = np.diff(places), np.diff(squares)
        bends = np.pad(np.diff(rises / steps) / (steps[1:] + steps[:-1]), 2, "edge")
        bends[:2] *= squares[0] == 0  # an open end is continued level
        bends[-2:] *= squares[-1] == 0
        most = _CORNER * np.maximum(np.abs(bends[1:]), np.abs(bends[:-1]))
        left = np.clip(bends[1:-2], -most[2:], most[2:])
        right = np.clip(bends[2:-1], -most[:-2], most[:-2])
        start, end = squares[:-1], squares[1:]
        deepest = _BULGE * np.maximum(start, end)
        second = np.clip(start + (rises - left * steps**2) / 3, start / 6, deepest)
        third = np.clip(end - (rises + right * steps**2) / 3, end / 6, deepest)
        return cls(BPoly(np.array([start, second, third, end]), places))

    @property
    def places(self) -> Floats:
        return np.asarray(self.square.x)

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        """Places and depths, close enough together to draw."""
        count = len(self.places)
        fine = np.linspace(0, count - 1, (count - 1) * max(2, 200 // count) + 1)
        places = np.interp(fine, np.arange(count), self.places)
        return places, self.depth(places)

    @cached_property
    def deepest(self) -> float:
        return float(self.outline[1].max())

    def depth(self, places: Floats) -> Floats:
        return np.asarray(np.sqrt(np.maximum(self.square(places), 0)))

    def lean(self, places: Floats) -> Floats:
        """The depth times its slope, which is finite at an upright end; a corner's steeper one."""
        before, after = (self.square(each, 1) for each in (np.nextafter(places, -np.inf), places))
        return np.where(np.abs(before) > np.abs(after), before, after) / 2


@dataclass(frozen=True)
class Front:
    """Depths below the toe in mm, at positions in order along the weld. Depth 0 is uncracked.

    An end that is not at depth 0 is continued level. `scatter` is the readings' standard deviation
    in mm, within which the front is smoothed; by default it is estimated from them.
    """

    positions: tuple[float, ...]
    depths: tuple[float, ...]
    scatter: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("positions", "depths"):
            object.__setattr__(self, name, tuple(float(value) for value in getattr(self, name)))
        if len(self.positions) != len(self.depths):
            raise ValueError("give one depth for each position")
        if not np.isfinite([self.positions, self.depths]).all():
            raise ValueError("positions and depths must be finite numbers")
        if not 3 <= len(set(self.positions)) <= _MOST_POINTS:
            raise ValueError(
                f"a front needs 3 to {_MOST_POINTS:,} positions, not {len(set(self.positions)):,}"
            )
        for rows, fault in faults(np.array(self.positions), np.array(self.depths)):
            if rows.any():
                raise ValueError(f"at position {self.positions[rows.argmax()]:g}, {fault}")
        if not self.deepest:
            raise ValueError("every depth is 0, so there is no crack")
        if self.scatter is not None and not 0 <= self.scatter <= self.deepest / 5:
            raise ValueError(
                f"scatter = {self.scatter:g} is outside 0 to {self.deepest / 5:g} mm, "
                "a fifth of the largest depth"
            )

    @property
    def deepest(self) -> float:
        return max(self.depths)

    @cached_property
    def cracked(self) -> tuple[Floats, Floats]:
        """The positions and depths of the points that have a K, in their given order."""
        positions, depths = np.array([self.positions, self.depths])
        places, least = self._distinct
        kept = least[np.searchsorted(places, positions)] > 0
        return positions[kept], depths[kept]

    @property
    def open_ends(self) -> list[tuple[float, float]]:
        """The position and depth of each end that is continued."""
        places, depths = self._distinct
        return [(places[end], depths[end]) for end in (0, -1) if depths[end]]

    @property
    def sketched(self) -> list[tuple[float, float]]:
        """The deepest position and depth of each crack with too few points to show its ends."""
        places, depths = self._distinct
        tops = [
            run.start + depths[run].argmax()
            for run in _runs(depths)
            if len(places[run]) < 3 and run.start > 0 and run.stop < len(places)
        ]
        return [(places[top], depths[top]) for top in tops]

    @property
    def moved(self) -> float:
        """The most that smoothing has changed a depth, mm."""
        return float(np.abs(np.sqrt(self._squares) - self._distinct[1]).max())

    def lobes(self, thickness: float) -> list[Lobe]:
        """With lengths in T."""
        places, squares = _without_walls(
            self._distinct[0] / thickness, self._squares / thickness**2
        )
        if squares[0]:
            places, squares = np.append(places[0] - _REACH, places), np.append(squares[0], squares)
        if squares[-1]:
            places, squares = (
                np.append(places, places[-1] + _REACH),
                np.append(squares, squares[-1]),
            )
        lobes = []
        for run in _runs(squares):
            around = slice(max(run.start - 1, 0), run.stop + 1)
            z, square = places[around].copy(), squares[around]
            z[0], z[-1] = _end(z, square), _end(z[::-1], square[::-1])
            kept = _spaced(z, _FINEST * np.sqrt(square.max()))
            lobes.append(Lobe.through(z[kept], square[kept]))
        return lobes

    @cached_property
    def _distinct(self) -> tuple[Floats, Floats]:
        """By rising position, with the least depth where one is repeated."""
        places, index = np.unique(self.positions, return_inverse=True)
        depths = np.full(len(places), np.inf)
        np.minimum.at(depths, index, self.depths)
        depths[depths < _NO_DEPTH * self.deepest] = 0
        for run in _runs(depths):
            if run.start == 0 or run.stop == len(places):
                continue
            length, depth = places[run.stop] - places[run.start - 1], depths[run].max()
            if depth > _NEEDLE * length:
                if depth > _STEEP * self.deepest:
                    raise ValueError(
                        f"the crack at position {places[run.start]:g} is {depth:g} mm deep and "
                        f"only {length:.3g} mm long. Are positions and depths in the same unit?"
                    )
                depths[run] = 0  # scatter has parted it from an upright end
        return places, depths

    @cached_property
    def _squares(self) -> Floats:
        places, depths = self._distinct
        squares = depths**2
        for run in _runs(depths):
            points = places[run], depths[run]
            if scatter := scatter_of(*points) if self.scatter is None else self.scatter:
                squares[run] = smoothed(*points, scatter)
        return squares


def faults(positions: Floats, depths: Floats) -> list[tuple[NDArray[np.bool_], str]]:
    """Each kind of fault, with a mask of the points that have it."""
    steps = np.diff(positions, prepend=positions[:1])
    jumps = np.abs(np.diff(depths, prepend=depths[:1])) > _STEEP * depths.max()
    return [
        (depths < 0, "the depth is negative. Measure it into the plate, and give 0 for no crack"),
        (
            steps * np.sign(np.median(steps[steps != 0]) if steps.any() else 0) < 0,
            "the positions turn back. Give one front, in order along the weld",
        ),
        ((steps == 0) & jumps, "the position is repeated with another depth. Give each one depth"),
    ]


def _runs(depths: Floats) -> list[slice]:
    changes = np.flatnonzero(np.diff(depths > 0, prepend=False, append=False))
    return [slice(start, stop) for start, stop in changes.reshape(-1, 2)]


def _without_walls(places: Floats, squares: Floats) -> tuple[Floats, Floats]:
    """A step too upright for a depth a(z) is leant outward, which enlarges the crack a little."""
    steepest, places = _WALL * np.sqrt(squares.max()), places.copy()
    while (walls := np.abs(np.diff(squares)) > 1.001 * steepest * np.diff(places)).any():
        left = int(walls.argmax())
        top, foot = (left, left + 1) if squares[left] > squares[left + 1] else (left + 1, left)
        width, beyond = (squares[top] - squares[foot]) / steepest, 2 * foot - top
        if 0 <= beyond < len(places) and abs(places[beyond] - places[top]) < 1.01 * (
            width + max(squares[beyond] - squares[foot], 0) / steepest  # a slot has two walls
        ):
            places, squares = np.delete(places, foot), np.delete(squares, foot)
        else:
            places[foot] = places[top] + (foot - top) * width
    return places, squares


def _spaced(places: Floats, least: float) -> list[int]:
    kept = [0]
    for index, place in enumerate(places):
        if places[kept[-1]] + least <= place <= places[-1] - least:
            kept.append(index)
    return [0, *(kept[1:] or [len(places) // 2]), len(places) - 1]


def _end(places: Floats, squares: Floats) -> float:
    """At the uncracked first point, or sooner if the ellipse through the next three ends sooner."""
    if squares[0] == 0 and len(places) > 4:
        gap = places[0] - places[1]
        parabola = np.polyfit((places[1:4] - places[1]) / gap, squares[1:4], 2)
        if parabola[0] < 0 and parabola.sum() < 0:
            return float(places[1] + gap * max(np.roots(parabola).real.max(), 1e-3))
    return float(places[0])
