"""What loads the joint."""

import math
from dataclasses import dataclass

LOADS = ("membrane", "bending", "three_point")


@dataclass(frozen=True, kw_only=True)
class ConstantAmplitude:
    """Nominal stress ranges in MPa, which rise and fall together at the stress ratio `ratio`."""

    membrane: float = 0.0
    bending: float = 0.0
    three_point: float = 0.0
    ratio: float = 0.0

    def __post_init__(self) -> None:
        for load in LOADS:
            if not 0 <= getattr(self, load) < math.inf:
                raise ValueError(f"{load} = {getattr(self, load):g} is a range: give 0 or more")
        if not -math.inf < self.ratio < 1:
            raise ValueError(f"ratio = {self.ratio:g} must be below 1")

    @property
    def ranges(self) -> dict[str, float]:
        return {load: getattr(self, load) for load in LOADS if getattr(self, load)}
