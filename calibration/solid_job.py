"""The unit of work in 3-D: one semi-elliptical crack in one joint, under all its loads."""

import math
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from ..meshes.curves import Floats
from ..meshes.joints import Joint
from ..meshes.solid.tube import SURFACE_POINT, Tube
from .execution.memory import memory_megabytes
from .job import Job, deepest_crack

DEFAULT_DEPTHS = (0.01, 0.025, 0.06, 0.14, 0.3, 0.5, 0.65, 0.8)
FRONT_ANGLES = SURFACE_POINT + (math.pi / 2 - SURFACE_POINT) * np.linspace(0, 1, 13) ** 1.5
"""Where K is kept, from the surface point to the deepest: the ellipse's parametric angle."""


@dataclass(frozen=True)
class SolidSolution:
    y: Floats
    """By load, and by `FRONT_ANGLES`."""


@dataclass(frozen=True)
class SolidJob:
    solver: ClassVar[str] = "solid_solver:solve"
    solution: ClassVar[type[SolidSolution]] = SolidSolution
    joint: Joint
    a_over_t: float
    a_over_c: float
    plate_width: float | None = None
    """mm. By default, so wide that it does not matter."""
    refinement: float = 1.0

    def __post_init__(self) -> None:
        deepest = deepest_crack(self.joint)
        if not 0.01 <= self.a_over_t <= deepest * (1 + 1e-9):
            raise ValueError(
                f"in 3-D, a_over_t = {self.a_over_t:g} is outside 0.01 to {deepest:.4g}"
            )
        if not 0.1 <= self.a_over_c <= 1:
            raise ValueError(f"a_over_c = {self.a_over_c:g} is outside 0.1 to 1")
        if self.joint.outline().roots:
            raise ValueError(
                "a joint with an unfused root cannot be solved in 3-D: remove a_over_c"
            )
        length, thickness = self.tube().half_length, self.joint.thickness
        if not max(length / 0.8, length + 0.5) <= self.half_width <= 1e3:
            raise ValueError(
                f"plate_width = {self.plate_width:g} does not suit a crack "
                f"{2 * length * thickness:.4g} mm long. The crack may take 0.8 of it, and must end "
                "T/2 short of each edge"
            )
        if self.megabytes > memory_megabytes():
            raise ValueError(
                f"the crack of a/T = {self.a_over_t:g} and a/c = {self.a_over_c:g} needs about "
                f"{self.megabytes / 1000:.0f} GB, and this machine has "
                f"{memory_megabytes() / 1000:.0f}. Lower refinement"
            )

    def tube(self, ligament: float | None = None) -> Tube:
        ligament = ligament or self.joint.outline().ligament
        return Tube(self.a_over_t, self.a_over_t / self.a_over_c, ligament, self.refinement)

    @property
    def half_width(self) -> float:
        """In T."""
        if self.plate_width is None:
            return max(4.0, 10 * self.a_over_t / self.a_over_c)
        return self.plate_width / 2 / self.joint.thickness

    @property
    def section_job(self) -> Job:
        return Job(self.joint, (0.1,), self.refinement)

    @property
    def megabytes(self) -> float:
        """An upper estimate of the solve's peak memory, fitted to measured runs."""
        unknowns = (
            2100 * len(self.tube().stations) + 25_000 * self.refinement
        ) * self.refinement**2
        return 250 + 0.014 * unknowns * self.refinement

    @property
    def time_limit(self) -> float:
        return 600 * max(1.0, self.refinement) ** 6


AnyJob: TypeAlias = Job | SolidJob
