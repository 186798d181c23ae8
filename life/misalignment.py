"""The bending that a membrane stress causes where two plates are out of line."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..calibration.splines import Floats
from .laws.base import require_positive
from .loading import LOADS, Block

Sizes: TypeAlias = Mapping[str, Floats]
"""Arrays of any of `SIZES`, which stand in for a misalignment's own."""

SIZES = {"offset": "offset", "misalignment_angle": "angle"}
"""Its fields by their names in sweeps and in scatter, where `angle` is the toe's."""

_LARGEST_ANGLE = 10.0  # degrees; the formulas are for small ones
_OF_TWO_PLATES = ("butt", "cruciform", "profile", "plate")
_OF_ONE_PLATE = ("t", "stub")
_WORTH_A_WARNING = 1.05  # a beam's bending, over the formula's


class BucklingError(ValueError):
    """The plate cannot carry the compression at all."""


@dataclass(frozen=True, kw_only=True)
class Misalignment:
    """An `offset` of the plates' mid-planes, mm, and an `angle` between them, degrees.

    Each adds (km − 1) σm of bending, in the sense that opens the crack. With l1 and l2 from the
    weld to the supports, and λ = 6, or 3 if the joint is `restrained`:

        offset e:  km − 1 = λ e l1 / (T (l1 + l2))
        angle α:   km − 1 = λ α l1 l2 / (T (l1 + l2)), halved by fixed ends, times the straightening
    """

    offset: float = 0.0
    angle: float = 0.0
    span: float | None = None
    """mm from support to support, l1 + l2."""
    to_support: float | None = None
    """mm from the weld to the support of the cracked plate, l1. By default half the span."""
    ends: Literal["free", "fixed"] = "free"
    """Whether the plates can turn at their supports."""
    restrained: bool = False
    """Whether a cruciform joint is held by its cross plate."""
    straightening: bool | None = None
    """Whether the angle changes with the load. By default it does, except in a cruciform joint."""
    modulus: float = 207_000.0
    """MPa."""

    def __post_init__(self) -> None:
        for name in SIZES.values():
            size = getattr(self, name)
            if not (isinstance(size, Real) and 0 <= float(size) < math.inf):
                raise ValueError(
                    f"{name} = {size!r} must be a number, 0 or more. It is a size, and is taken "
                    "in the sense that opens the crack"
                )
        require_positive(self, "span", "to_support", "modulus")
        if self.angle > _LARGEST_ANGLE:
            raise ValueError(
                f"angle = {self.angle:g} is over {_LARGEST_ANGLE:g}°. It is how far the plates "
                "are from straight, in degrees"
            )
        if self.span is None and (self.angle or self.to_support):
            needy = "angle" if self.angle else "to_support"
            raise ValueError(f"{needy} needs span, the mm from support to support")
        if self._share >= 1:
            raise ValueError(f"to_support = {self.to_support:g} is not within span = {self.span:g}")
        if self.ends not in ("free", "fixed"):
            raise ValueError(f"ends = {self.ends!r} is neither 'free' nor 'fixed'")
        if self.ends == "fixed" and (self.restrained or not math.isclose(self._share, 0.5)):
            other = "restrained" if self.restrained else "to_support"
            raise ValueError(f"there is no formula for ends = 'fixed' with {other}: remove one")
        if self.restrained and self.straightening:
            raise ValueError("a restrained joint is not free to straighten: remove straightening")
        if not 1e4 <= self.modulus <= 1e6:
            raise ValueError(f"modulus = {self.modulus:g} is no metal's in MPa; steel's is 207000")

    @property
    def straightens(self) -> bool:
        return bool(self.span) and not self.restrained and self.straightening is not False

    @staticmethod
    def limits(thickness: float) -> dict[str, float]:
        """The most that each of `SIZES` can be."""
        return {"offset": thickness, "misalignment_angle": _LARGEST_ANGLE}

    def in_joint(self, kind: object, thickness: float) -> "Misalignment":
        """Checked against a joint of this type, or of none that is known, and with its defaults."""
        if kind not in (None, *_OF_TWO_PLATES, *_OF_ONE_PLATE):
            raise ValueError(f"there is no formula for the misalignment of a {kind} joint")
        if self.offset and kind in _OF_ONE_PLATE:
            raise ValueError(
                f"the plate runs unbroken through a {kind} joint, so its misalignment has no "
                "offset. That is for butt welds, cruciform joints and scans"
            )
        if self.restrained and kind in ("butt", "plate"):
            raise ValueError(f"restrained is for a cruciform joint: a {kind} has no cross plate")
        if self.offset > thickness:
            raise ValueError(
                f"the misalignment's offset = {self.offset:g} is over the thickness, {thickness:g}"
            )
        if self.span and self.span < 2 * thickness:
            raise ValueError(f"the misalignment's span = {self.span:g} is under 2T. Is it in mm?")
        if kind == "cruciform" and self.straightening is None:
            return replace(self, straightening=False)
        return self

    def with_sizes(self, values: Mapping[str, float]) -> "Misalignment":
        """With those of `SIZES` that are among the values."""
        offset, angle = (values.get(name, getattr(self, own)) for name, own in SIZES.items())
        return replace(self, offset=offset, angle=angle)

    def scaled(self, factor: float) -> "Misalignment":
        """With every length in proportion."""
        span, to_support = (each and factor * each for each in (self.span, self.to_support))
        return replace(self, offset=factor * self.offset, span=span, to_support=to_support)

    def km(self, membrane: Floats | float, thickness: float, sizes: Sizes | None = None) -> Floats:
        """1 + σb/σm, under a membrane stress in MPa."""
        offset, angle = ((sizes or {}).get(name, getattr(self, own)) for name, own in SIZES.items())
        stress = np.asarray(membrane, dtype=np.float64)
        per_radian = self._per_radian(thickness) * np.ones_like(stress)
        if self.straightens and np.any(angle):
            per_radian = per_radian * self._straightened(stress, thickness)
        return np.asarray(1 + offset * self._per_mm(thickness) + np.radians(angle) * per_radian)

    def bending(self, membrane: Floats, thickness: float, sizes: Sizes | None = None) -> Floats:
        return (self.km(membrane, thickness, sizes) - 1) * membrane

    def added_to(self, block: Block, thickness: float) -> Block:
        """km varies with the load, so each cycle's bending is found at its peak and its trough."""
        if "membrane" not in block.loads:
            return block
        loads = with_bending(block.loads)
        widen = np.array([[own == load for load in loads] for own in block.loads], dtype=float)
        ranges, means, extremes = (s @ widen for s in (block.ranges, block.means, block.extremes))
        membrane, bending = loads.index("membrane"), loads.index("bending")
        extremes[:, bending] += self.bending(extremes[:, membrane], thickness)
        peak, trough = self.bending(membrane_ends(block), thickness)
        ranges[:, bending] += peak - trough
        means[:, bending] += (peak + trough) / 2
        return replace(block, loads=loads, ranges=ranges, means=means, extremes=extremes)

    def range_km(self, block: Block, thickness: float) -> float:
        """The factor on the largest range of membrane stress."""
        if "membrane" not in block.loads:
            return 1.0
        ends = membrane_ends(block)
        ends = ends[:, np.abs(ends[0] - ends[1]).argmax()]
        return 1 + float(np.ptp(self.bending(ends, thickness)) / (np.ptp(ends) or 1))

    def doubts(self, block: Block, thickness: float) -> Iterator[str]:
        """Of its use with these applied stresses."""
        if not (self.offset or self.angle):
            return
        if "membrane" not in block.loads:
            yield "There is no membrane stress, so the misalignment adds no bending."
            return
        peak, trough = ends = membrane_ends(block)
        if np.any(peak < trough):
            yield (
                "The membrane stress opposes the bending, so the misalignment lowers the range. "
                "At another toe it raises it."
            )
        if self.restrained:
            return
        if self.offset and self.to_support:
            near, far = np.tanh(self._betas(ends, thickness))
            if (share := float((near / (near + far)).real.max())) > _WORTH_A_WARNING * self._share:
                yield (
                    f"The handbook gives the cracked plate {self._share:.0%} of the offset's "
                    f"moment, but under this load it takes up to {share:.0%}. The bending is "
                    "then too low."
                )
        if self.angle and not self.straightens:
            least = ends.min(keepdims=True)
            if (
                least <= -self.buckling_stress(thickness)
                or self._straightened(least, thickness) > _WORTH_A_WARNING
            ):
                yield (
                    "Compression would increase the misalignment's angle, which is left out. "
                    "Unless the joint is held, set straightening = true."
                )

    def buckling_stress(self, thickness: float) -> float:
        """Euler's, MPa."""
        return self.modulus / 12 * (math.pi * thickness / self._free_length) ** 2

    @property
    def _share(self) -> float:
        """l1 / (l1 + l2)."""
        return self.to_support / self.span if self.to_support and self.span else 0.5

    @property
    def _free_length(self) -> float:
        """Between the points that carry no moment: fixed ends act as pins half as far apart."""
        return (self.span or 0.0) / (2 if self.ends == "fixed" else 1)

    def _per_mm(self, thickness: float) -> float:
        return (3 if self.restrained else 6) * self._share / thickness

    def _per_radian(self, thickness: float) -> float:
        return self._per_mm(thickness) * (1 - self._share) * self._free_length

    def _straightened(self, membrane: Floats, thickness: float) -> Floats:
        """The share of the kink's height that is left: tanh β / β for equal spans.

        In compression β is imaginary, which makes that tan β / β.
        """
        euler = self.buckling_stress(thickness)
        if membrane.min() <= -euler:
            raise BucklingError(
                f"over span = {self.span:g} the plate buckles at {euler:.4g} MPa, but its membrane "
                f"stress falls to {membrane.min():.4g}. Check the span and the ends"
            )
        near, far = self._betas(membrane, thickness)
        return np.asarray(((1 / near + 1 / far) / (1 / np.tanh(near) + 1 / np.tanh(far))).real)

    def _betas(self, membrane: Floats, thickness: float) -> NDArray[np.complex128]:
        """l √(P / EI) of the cracked plate, and of the other."""
        load = np.where(membrane == 0, 1e-30, membrane) / self.buckling_stress(thickness)
        whole = np.pi * np.sqrt(load + 0j)
        return np.array([self._share * whole, (1 - self._share) * whole])


def with_bending(loads: tuple[str, ...]) -> tuple[str, ...]:
    """The loads that a misaligned joint feels."""
    felt = {*loads, "bending"} if "membrane" in loads else loads
    return tuple(load for load in LOADS if load in felt)


def membrane_ends(block: Block) -> Floats:
    """The membrane stress at each cycle's peak, and at its trough."""
    column = block.loads.index("membrane")
    return np.asarray(block.means[:, column] + np.outer([0.5, -0.5], block.ranges[:, column]))
