"""Where a semi-elliptical crack's Mk comes from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..calibration.semi_elliptical import POINTS, SemiElliptical
from ..calibration.splines import Floats
from ..calibration.surface_cracks import bowness_lee, newman_raju
from .geometry import GeometryFactors
from .laws.base import Limits, require_positive

SURFACE_DEPTH = 0.15
"""mm. By BS 7910's rule, the surface point has the 2-D Mk of a crack this deep."""


class Magnification(ABC):
    """Subclass this and write `mk` to bring another solution."""

    name: ClassVar[str] = "the user's own"
    depth_range: tuple[float, float] = (0.0, 1.0)
    """The a/T outside which it has no value at all."""

    @property
    def limits(self) -> Limits:
        """By a_over_t and a_over_c: where it holds. Outside them a life gets a warning."""
        return {}

    @abstractmethod
    def mk(
        self, geometry: GeometryFactors, load: str, a_over_t: Floats, a_over_c: Floats
    ) -> Floats:
        """Two rows: the deepest point and the surface point."""


@dataclass(frozen=True)
class PlaneMk(Magnification):
    """The joint's own 2-D Mk: at the crack's depth, and at 0.15 mm for the surface point."""

    name: ClassVar[str] = "2d"

    def mk(
        self, geometry: GeometryFactors, load: str, a_over_t: Floats, a_over_c: Floats
    ) -> Floats:
        # A table that starts deeper is refused wherever the surface point matters.
        surface = max(SURFACE_DEPTH / geometry.thickness, geometry.depth_range[0])
        return geometry.mk(load, np.array([a_over_t, np.full_like(a_over_t, surface)]))


class SolidMk(Magnification):
    """The joint's own Mk from 3-D solves. Beyond its a/c, it keeps its end values."""

    name: ClassVar[str] = "3d"

    def __init__(self, surfaces: SemiElliptical):
        self._surfaces = surfaces
        self.depth_range = surfaces.depths.values[0], surfaces.depths.values[-1]

    @property
    def limits(self) -> Limits:
        return {"a_over_c": (self._surfaces.aspects.values[0], self._surfaces.aspects.values[-1])}

    def mk(
        self, geometry: GeometryFactors, load: str, a_over_t: Floats, a_over_c: Floats
    ) -> Floats:
        """The weld's addition is carried over as a share of K in tension, which never vanishes."""
        known = np.clip(a_over_c, *self.limits["a_over_c"])
        excess = self._surfaces.parts(load, a_over_t, known)[0][:, list(POINTS.values())].T
        plate = newman_raju(a_over_t, a_over_c)
        return np.asarray(1 + excess * plate["membrane"] / plate.get(load, plate["bending"]))


@dataclass(frozen=True)
class BownessLee(Magnification):
    """The handbook's Mk for a sharp 45° T-joint. Beyond its a/c, it keeps its end values."""

    name: ClassVar[str] = "bowness_lee"
    footprint_over_t: float

    @property
    def limits(self) -> Limits:
        return {"a_over_t": (0.005, 0.9), "a_over_c": (0.1, 1.0)}

    def __post_init__(self) -> None:
        require_positive(self, "footprint_over_t")
        if self.footprint_over_t < 0.5:
            raise ValueError(
                "Bowness and Lee's Mk needs a weld at least 0.5T long, "
                f"not {self.footprint_over_t:.2g}T"
            )

    def mk(
        self, geometry: GeometryFactors, load: str, a_over_t: Floats, a_over_c: Floats
    ) -> Floats:
        length = min(self.footprint_over_t, 2.75)  # a longer weld adds nothing
        return np.maximum(1.0, bowness_lee(load, a_over_t, np.clip(a_over_c, 0.1, 1), length))
