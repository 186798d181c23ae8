"""Crack growth laws."""

import math
from dataclasses import dataclass
from typing import Literal

from ..calibration.splines import Floats


@dataclass(frozen=True, kw_only=True)
class Paris:
    """da/dN = C ΔK^m, in m/cycle and MPa√m for `units="m"`, or mm/cycle and N/mm^1.5 for "mm"."""

    C: float
    m: float
    units: Literal["m", "mm"]

    def __post_init__(self) -> None:
        if self.units not in ("m", "mm"):
            raise ValueError(f"units = {self.units!r} is neither 'm' nor 'mm'")
        if not (0 < self.C < math.inf and 0 < self.m < math.inf):
            raise ValueError("C and m must be above 0")

    def rate(self, delta_k: Floats) -> Floats:
        """mm/cycle, for ΔK in MPa√m."""
        if self.units == "mm":
            return self.C * (delta_k * math.sqrt(1000)) ** self.m
        return 1000 * self.C * delta_k**self.m
