"""How fast a crack of a given depth and shape grows, and whether the joint still stands."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..calibration.plain_plate import plain_plate_y
from ..calibration.splines import Floats
from ..calibration.surface_cracks import newman_raju
from .geometry import GeometryFactors
from .laws.base import GrowthLaw, Tip
from .loading import Block
from .magnification import SURFACE_DEPTH, Magnification

STOPS = ("", "arrest", "net_section_yield", "toughness")
"""A stop's code is its index here."""

Cycles: TypeAlias = slice | NDArray[np.intp]
"""Some of a block's rows."""

_LONGEST = 1e-4  # a/c
_NEXT_TO_NOTHING = 1e-4  # of the ΔK that the nominal stresses would give
_MOST_AT_ONCE = 500_000  # rates, which bounds the memory of a long history


@dataclass(frozen=True)
class Front:
    """K of cracks, MPa√m. The first index is the point: the deepest, then the surface."""

    depth: Floats
    aspect: Floats
    per_stress: Floats
    """By point, crack and load."""
    residual: Floats

    def sample(self, count: int) -> "Front":
        """A few of the cracks, from the first to the last."""
        return self[np.linspace(0, len(self.depth) - 1, count).astype(int)]

    def __getitem__(self, few: slice | NDArray[np.intp]) -> "Front":
        return Front(
            self.depth[few], self.aspect[few], self.per_stress[:, few], self.residual[:, few]
        )


@dataclass(frozen=True)
class Path:
    """A crack's growth, from its first depth."""

    depth: Floats
    aspect: Floats
    cycles: Floats
    stop: str
    """Empty if the crack went all the way."""
    released: tuple[float, float] | None = None
    """The depth from which it left its rule, and that at which the rule would have stalled it."""


@dataclass(frozen=True)
class Growth:
    geometry: GeometryFactors
    law: GrowthLaw
    block: Block
    magnification: Magnification
    width: float = math.inf
    toughness: float = math.inf
    yield_strength: float = math.inf
    corrosion: float = 0.0
    """mm/cycle: a corroding crack deepens at least as fast as its pit did."""

    def front(self, depth: Floats, aspect: Floats) -> Front:
        """A semi-ellipse as long as the plate is wide, or all but endless, has a straight front."""
        aspect = np.where(np.maximum(2 * depth / self.width, _LONGEST) < aspect, aspect, 0.0)
        x, round_ = depth / self.geometry.thickness, aspect > 0
        y, residual = np.zeros((2, len(x), len(self.block.loads))), np.zeros((2, len(x)))
        residual[0] = self.geometry.residual_k(x)
        if not round_.all():
            for i, load in enumerate(self.block.loads):
                y[0, :, i] = self.geometry.y(load, x)
        if round_.any():
            x, r = x[round_], aspect[round_]
            plate = newman_raju(x, r, depth[round_] / r / self.width)
            for i, load in enumerate(self.block.loads):
                mk = self.magnification.mk(self.geometry, load, x, r)
                y[:, round_, i] = mk * plate.get(load, plate["bending"])
            if residual.any():
                residual[:, round_] = (
                    plate["membrane"] * self._residual_stress(x) * _root_pi(depth[round_])
                )
        return Front(depth, aspect, y * _root_pi(depth)[:, None], residual)

    def _residual_stress(self, x: Floats) -> Floats:
        """The uniform stress that gives a straight crack's residual K: here, and at 0.15 mm."""
        thickness = self.geometry.thickness
        at = np.array(
            [x, np.full_like(x, max(SURFACE_DEPTH / thickness, self.geometry.depth_range[0]))]
        )
        return self.geometry.residual_k(at) / (
            plain_plate_y("membrane", at) * _root_pi(at * thickness)
        )

    def tip(self, front: Front, point: int, cycles: Cycles = slice(None)) -> Tip:
        """Indexed by crack, then by cycle."""
        swing = front.per_stress[point] @ self.block.ranges[cycles].T
        mean = front.per_stress[point] @ self.block.means[cycles].T + front.residual[point, :, None]
        delta_k = np.abs(swing)
        k_max = mean + delta_k / 2
        if swing.min() < 0:  # K falls as the surface is pulled: that counts only if the tip opens
            delta_k[(swing < 0) & (k_max <= 1e-9 * delta_k)] = 0
        return Tip(delta_k, k_max, front.depth[:, None])

    def advance(self, front: Front, point: int, cycles: NDArray[np.intp] | None = None) -> Floats:
        """mm that these cycles, or all, add in one repeat. No cycle affects another."""
        counts, parts = self.block.counts, self._parts(front, cycles)
        growth = sum(self.law.rate(self.tip(front, point, part)) @ counts[part] for part in parts)
        if not np.all(np.asarray(growth) >= 0):
            raise ArithmeticError(
                f"{self.law.describe()} gave a rate that is negative or not a number"
            )
        return np.asarray(growth)

    def rate(self, front: Front, point: int = 0) -> Floats:
        """mm/cycle, averaged over the block."""
        return self.per_cycle(self.advance(front, point), front, point)

    def per_cycle(self, advance: Floats, front: Front, point: int = 0) -> Floats:
        """K that passes through 0 takes for ever to do so. Next to 0 it is taken to be there."""
        k = front.per_stress[point]
        is_live = ((k @ self._mean_squares) * k).sum(axis=1) > self._least_square * front.depth
        return np.maximum(np.where(is_live, advance, 0) / self.block.cycles, self.corrosion)

    @cached_property
    def _mean_squares(self) -> Floats:
        block = self.block
        return (block.ranges.T * block.counts) @ block.ranges / block.cycles

    @cached_property
    def _least_square(self) -> float:
        return float(_NEXT_TO_NOTHING**2 * np.trace(self._mean_squares) * np.pi / 1000)

    def largest_delta_k(self, front: Front) -> Floats:
        largest = (self.tip(front, 0, part).delta_k.max(axis=1) for part in self._parts(front))
        return np.asarray(reduce(np.maximum, largest))

    def _parts(self, front: Front, cycles: NDArray[np.intp] | None = None) -> Iterator[Cycles]:
        step = max(1, _MOST_AT_ONCE // len(front.depth))
        for start in range(0, len(self.block.counts if cycles is None else cycles), step):
            yield slice(start, start + step) if cycles is None else cycles[start : start + step]

    def peak_k(self, front: Front) -> Floats:
        peaks = (front.per_stress @ self.block.extremes.T).max(axis=2) + front.residual
        return np.asarray(peaks.max(axis=0))

    def stops(self, front: Front, rate: Floats) -> NDArray[np.intp]:
        codes = np.where(rate > 0, 0, STOPS.index("arrest"))
        if self.yield_strength < math.inf:
            yielded = self._net_section_stress(front) >= self.yield_strength
            codes[yielded] = STOPS.index("net_section_yield")
        if (toughness := min(self.toughness, self.law.fracture_k)) < math.inf:
            codes[self.peak_k(front) >= toughness] = STOPS.index("toughness")
        return codes

    def _net_section_stress(self, front: Front) -> Floats:
        """The yield stress at which the uncracked section is fully plastic.

        For a rectangle with a share n of the thickness left, (σm / nσy)² + 2σb / 3n²σy = 1. The
        joint is free to bend, so σb includes the membrane force's moment about the ligament. A
        semi-ellipse is spread over its own length and one thickness beyond each end.
        """
        thickness = self.geometry.thickness
        length = 2 * front.depth / np.maximum(front.aspect, 1e-12)
        spread = np.clip(self.width / length, 1, 1 + 2 * thickness / length)
        left = ((self.geometry.net_thickness - front.depth / spread) / thickness)[:, None]
        is_membrane = np.array([load == "membrane" for load in self.block.loads], dtype=float)
        membrane = self.block.extremes @ is_membrane
        bending = np.abs(self.block.extremes @ (1 - is_membrane) + 3 * membrane * (1 - left))
        stress = (bending + np.hypot(bending, 3 * membrane * left)) / (3 * left**2)
        return np.asarray(stress.max(axis=1))


def _root_pi(depth: Floats) -> Floats:
    return np.asarray(np.sqrt(np.pi * depth / 1000))
