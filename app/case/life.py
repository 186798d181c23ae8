"""The [life] table."""

from dataclasses import dataclass
from typing import Literal

from pydantic import PositiveFloat, model_validator

from ..life.geometry import GeometryFactors
from ..life.integrator import Life, check_depths, predict_life
from ..life.laws import Paris
from ..life.loading import LOADS, ConstantAmplitude
from .sections import FileOptions, Section


class StressSection(Section):
    membrane: float = 0.0
    bending: float = 0.0
    three_point: float = 0.0
    ratio: float = 0.0

    @model_validator(mode="after")
    def _has_a_load(self) -> "StressSection":
        if not self.model_fields_set & set(LOADS):
            raise ValueError("give a stress range: membrane, bending or three_point")
        ConstantAmplitude(**self.model_dump())
        return self


class LawSection(Section):
    name: Literal["paris"]
    C: PositiveFloat
    m: PositiveFloat
    units: Literal["m", "mm"]


class LifeSection(FileOptions):
    crack: Literal["straight"] = "straight"
    initial_depth: PositiveFloat
    final_depth: PositiveFloat | None = None
    table: str | None = None
    stress: StressSection
    law: LawSection


@dataclass(frozen=True)
class LifePlan:
    section: LifeSection
    law: Paris
    loading: ConstantAmplitude

    @classmethod
    def of(cls, section: LifeSection) -> "LifePlan":
        law = Paris(**section.law.model_dump(exclude={"name"}))
        return cls(section, law, ConstantAmplitude(**section.stress.model_dump()))

    @property
    def loads(self) -> tuple[str, ...]:
        return tuple(self.loading.ranges)

    def check(self, thickness: float, loads: tuple[str, ...], span: tuple[float, float]) -> None:
        """Everything that could go wrong later, from what is known before a joint is solved."""
        for load in self.loads:
            if load not in loads:
                cure = " Give the joint a span." if load == "three_point" else ""
                raise ValueError(f"there is no Y for {load}, only for {', '.join(loads)}.{cure}")
        check_depths(thickness, span, self.section.initial_depth, self.section.final_depth)

    def predict(self, geometry: GeometryFactors) -> Life:
        return predict_life(
            geometry,
            self.law,
            self.loading,
            initial_depth=self.section.initial_depth,
            final_depth=self.section.final_depth,
        )
