"""Warnings for a life that strayed outside the range of a law or a formula."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..calibration.splines import Floats
from .growth import Front, Growth
from .laws.base import Tip
from .magnification import MeanK, SolidMk
from .shapes import ForcedShape, Single

ALONE = (
    "This is the life of one crack alone. A real toe starts many, which join up, and in tests they "
    "took a third as long: run a coalescing crack too."
)

_NEWMAN_RAJU = {"a_over_t": (0, 0.8), "a_over_c": (0, 2.0), "2c/W": (0, 0.5)}
_WORTH_A_WARNING = 0.01  # of the growth at some depth
_SLOWED = 0.1  # of the fastest rate so far
_UNREAL = 0.01  # a/c
_UNITS = {
    "delta_K": " MPa√m",
    "rate": " mm/cycle",
    "frequency": " Hz",
    "yield_strength": " MPa",
    "potential": " V",
    "thickness": " mm",
    "stress_range": " MPa",
}


def cautions(
    growth: Growth, crack: ForcedShape | Single, front: Front, released: tuple[float, float] | None
) -> list[str]:
    """`front` is the crack all along its path, and `released` is the path's."""
    few = front.sample(9)
    tip = growth.tip(few, point=0)
    rates = growth.law.rate(tip)
    shares = np.minimum(rates, 1e100) * growth.block.counts
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
    found = list(_of_the_law(growth, tip, rates, shares))
    if isinstance(crack, ForcedShape):
        damage, ranges = shares.sum(axis=0), growth.block.ranges.sum(axis=1)
        stress = np.average(ranges, weights=damage) if damage.any() else ranges.max()
        joint = {"thickness": np.array(growth.geometry.thickness), "stress_range": np.array(stress)}
        found += _outside(f"The {crack.name} rule", crack.limits, joint)
        found += _of_the_rule(crack.name, few, rates @ growth.block.counts, released)
    if (round_ := front.aspect > 0).any():
        depth, aspect = front.depth[round_], front.aspect[round_]
        shape = {
            "a_over_t": depth / growth.geometry.thickness,
            "a_over_c": aspect,
            "2c/W": 2 * depth / aspect / growth.width,
        }
        found += _outside("Newman and Raju's K", _NEWMAN_RAJU, shape)
        found += _outside(f"The {growth.magnification.name} Mk", growth.magnification.limits, shape)
        if aspect.min() < _UNREAL and math.isinf(growth.width):
            found.append(
                f"The crack becomes {(2 * depth / aspect).max() / 1000:.3g} m long, in a plate "
                "taken as endless. Give plate_width."
            )
        if front.residual.any() and not isinstance(growth.magnification, MeanK):
            found.append(
                "A semi-ellipse's residual K is scaled from the straight crack's, "
                "so it is approximate."
            )
    if isinstance(crack, Single) and isinstance(growth.magnification, SolidMk):
        found.append(ALONE)
    if growth.corrosion and np.any(growth.rate(few) <= growth.corrosion):
        found.append("Over part of the growth, corrosion deepens the crack faster than fatigue.")
    if front.residual.any() and not growth.law.uses_ratio:
        found.append(
            "This law ignores the stress ratio, so the residual stress does not change its rate."
        )
    return found


def _of_the_rule(
    name: str, front: Front, rates: Floats, released: tuple[float, float] | None
) -> Iterator[str]:
    if released:
        yield (
            f"The {name} rule fails here: it would stall the deepest point at {released[1]:.4g} mm "
            f"while the crack's ends still grow. From {released[0]:.3g} mm the crack is let "
            "lengthen by its own K instead."
        )
    elif np.any((front.aspect > 0) & (rates < _SLOWED * np.maximum.accumulate(rates))):
        yield (
            f"The {name} rule keeps the crack so short that its deepest point slows tenfold. A "
            "real one would lengthen, and fail sooner: run a single crack too."
        )


def _of_the_law(growth: Growth, tip: Tip, rates: Floats, shares: Floats) -> Iterator[str]:
    """`shares` is each cycle's part in the growth, by depth."""
    fixed = {
        "frequency": growth.block.frequency,
        "yield_strength": growth.yield_strength,
        **growth.law.settings,
    }
    met = {
        name: np.array([value]) for name, value in fixed.items() if value and math.isfinite(value)
    }
    for name, values in {"delta_K": tip.delta_k, "R": tip.ratio, "rate": rates}.items():
        low, high = growth.law.limits.get(name, (-math.inf, math.inf))
        beyond = (values < low - 1e-9) | (values > high + 1e-9)
        if (shares * beyond).sum(axis=1).max() > _WORTH_A_WARNING:
            met[name] = values[shares > 0]
    yield from _outside("The growth law", growth.law.limits, met)


def _outside(
    what: str, limits: Mapping[str, tuple[float, float]], met: Mapping[str, Floats]
) -> Iterator[str]:
    for name in (name for name in limits if name in met):
        (low, high), unit = limits[name], _UNITS.get(name, "")
        least, most = float(met[name].min()), float(met[name].max())
        if least < low - 1e-9 or most > high + 1e-9:
            reached = most if most > high + 1e-9 else least
            yield (
                f"{what} holds for {name} from {low:.3g} to {high:.3g}{unit}, "
                f"but was used at {reached:.3g}."
            )
