"""Lives for random welds, flaws, materials and stresses, after Engesvik and Moan."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..calibration.execution.runner import Resources, open_runner
from ..calibration.splines import Axis, Floats
from ..calibration.surface import Calibration
from ..life.assessment import Assessment
from ..life.cautions import ALONE
from ..life.laws.base import K_UNIT, RATE_UNIT
from ..life.laws.corrections import Wrapper, innermost
from ..life.laws.power import STEEPEST, Paris
from ..life.magnification import BownessLee
from ..life.many import Many
from ..life.misalignment import SIZES, BucklingError, Misalignment, membrane_ends
from ..life.shapes import Single, Straight
from ..life.studies import at_stress
from .random_welds import draw, is_random, random_weld, site_limits
from .scatter import Scatter
from .single_cracks import SingleCracks

VARIABLES = ("initial_depth", "C", "m", "stress", *SIZES)
"""Those that may be random, besides the surface's own keys. `stress` is the largest range."""

_LENGTHENS_LIFE = {"initial_depth": -1, "angle": -1, "radius": 1}  # as each of them rises
_LENGTHENS_LIFE |= dict.fromkeys(SIZES, -1)
_LEAST_FLAW = 1e-6  # mm, for a table that starts at 0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)

_Solver: TypeAlias = Callable[[Mapping[str, Floats]], tuple[Floats, NDArray[np.bool_]]]


@dataclass(frozen=True)
class MonteCarlo:
    """`variables` holds frozen SciPy distributions, or plain numbers; the rest is `assessment`'s.

    With a `surface`, the joint comes from it, and all its swept keys must be among the variables.
    `C_from_m` = (a, b) ties C to m, as log10 C = a + b m. With `Many` cracks, `initial_depth`
    and the surface's keys are drawn for each site. Of `offset` and `misalignment_angle`, only
    the size of a draw counts.
    """

    assessment: Assessment
    variables: Mapping[str, Any]
    surface: Calibration | None = None
    C_from_m: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        case, choices = self.assessment, [*self._axes, *VARIABLES]
        if unknown := sorted(self.variables.keys() - set(choices)):
            raise ValueError(f"{unknown[0]} cannot vary here. The choices are {', '.join(choices)}")
        if unset := sorted(self._axes.keys() - self.variables.keys()):
            raise ValueError(f"{unset[0]} is swept, so it needs a distribution or a number here")
        if self._sizes:
            self._check_misalignment()
        for name, given in self.variables.items():
            if name in self._axes and not self._axes[name].degree and is_random(given):
                raise ValueError(f"nothing lies between the values of {name}: give it one of them")
            if not self._in_range(name, middle := np.array(_median(given))):
                raise ValueError(f"{name} is centred on {middle:g}, {self._range_text(name)}")
        if "thickness" in self._axes and is_random(self.variables["thickness"]):
            raise ValueError("the thickness cannot be random: give it a number")
        if self._axes and isinstance(case.magnification, BownessLee):
            raise ValueError("Bowness and Lee's Mk is for one weld, and cannot follow a random one")
        if self.C_from_m and "C" in self.variables:
            raise ValueError("give C or C_from_m, not both")
        law = innermost(case.law)
        if self._varies_the_law and not hasattr(law, "C"):
            raise ValueError(f"{law.describe()} has no C and m to vary")
        if not case.stress_range:
            raise ValueError("there is no stress, so no life to scatter")

    def _check_misalignment(self) -> None:
        """At its largest, so that no sample can be refused."""
        case = self.assessment
        if case.misalignment is None:
            raise ValueError(f"{next(iter(self._sizes))} can vary only in a life with misalignment")
        if "membrane" not in case.applied.loads:
            raise ValueError("there is no membrane stress for a misalignment to act on")
        replace(case, misalignment=case.misalignment.with_sizes(self._sizes))

    def run(
        self,
        samples: int,
        seed: int = 0,
        progress: Callable[[int], None] | None = None,
        *,
        jobs: int | None = 1,
        scheduler: str | None = None,
    ) -> Scatter:
        """`progress` is told how many samples are done.

        Welds of many cracks are shared among `jobs` processes (None: all cores) or a Dask cluster.
        """
        drawn = {
            name: draw(given, name, samples, seed)
            for name, given in self.variables.items()
            if name not in self._by_site
        }
        drawn |= {name: np.abs(drawn[name]) for name in self._sizes}
        values = drawn | self._tied(drawn, samples)
        outside = {name: ~self._in_range(name, each) for name, each in values.items()}
        values, sides = self._brought_to_the_edge(values, outside, samples)
        ranked = np.flatnonzero(~np.isnan(sides))

        cycles, strayed = np.full(samples, np.nan), np.zeros(samples, dtype=bool)
        with ExitStack() as stack:
            solve, step = self._method()
            if self._by_site:
                values |= {"seed": np.full(samples, seed), "weld": np.arange(samples)}
                if jobs != 1 or scheduler:
                    runner = stack.enter_context(open_runner(Resources(jobs, scheduler)))
                    solve, step = partial(self._singly, each=runner.map), 200 if scheduler else 50
            for start in range(0, len(ranked), step):
                rows = ranked[start : start + step]
                cycles[rows], strayed[rows] = solve({name: v[rows] for name, v in values.items()})
                if progress:
                    progress(samples - len(ranked) + start + len(rows))
        outside["law"] = np.isnan(cycles) & (sides == 0)
        counts = {name: int(each.sum()) for name, each in outside.items() if each.any()}
        frequency = self.assessment.loading.block(False).frequency
        own = np.where(sides == 0, cycles, np.nan)
        return Scatter(own, drawn, counts, int(strayed.sum()), frequency, (cycles, sides))

    def median_weld(self, scatter: Scatter, seed: int) -> Assessment:
        """Of many cracks: the sample that had the median life, in a run with this seed."""
        weld = int(np.argsort(scatter.cycles)[(len(scatter.known) - 1) // 2])
        drawn = {name: each[[weld]] for name, each in scatter.drawn.items()}
        values = {name: float(each[0]) for name, each in (drawn | self._tied(drawn, 1)).items()}
        values |= {name: min(values[name], most) for name, most in self._sizes.items()}
        case = self._case(values | {"seed": seed, "weld": weld})
        assert isinstance(case, Assessment)
        return case

    def shares_beyond(self) -> dict[str, float]:
        """Of the sites of many cracks: how many fall off the table, and are taken at its edge."""
        return {
            name: 1 - float(np.diff(self.variables[name].cdf(ends))[0])
            for name, ends in self._by_site.items()
            if is_random(self.variables.get(name))
        }

    def misfits(self) -> dict[str, tuple[float, float]]:
        """The median and the assessment's own value, where that is far out in a variable's tail.

        It is the mark of a distribution in other units, or of another quantity.
        """
        case, law, found = self.assessment, innermost(self.assessment.law), {}
        own = {"initial_depth": case.initial_depth, "stress": case.stress_range}
        own |= {name: getattr(law, name, math.nan) for name in ("C", "m")}
        for name, given in self.variables.items():
            if name in own and is_random(given) and not 0.005 < given.cdf(own[name]) < 0.995:
                found[name] = _median(given), own[name]
        for name, (tied,) in self._tied({}, 1).items():
            if not 0.2 < tied / law.C < 5:
                found[name] = float(tied), law.C
        return found

    @cached_property
    def _by_site(self) -> dict[str, tuple[float, float]]:
        is_many = isinstance(self.assessment.crack, Many)
        return site_limits(self.assessment, self.surface) if is_many else {}

    @cached_property
    def _sizes(self) -> dict[str, float]:
        """Those of the misalignment that are among the variables, and the most that each can be."""
        limits = Misalignment.limits(self.assessment.geometry.thickness)
        return {name: most for name, most in limits.items() if name in self.variables}

    @property
    def _is_proportional(self) -> bool:
        """Whether the samples' stresses differ from the assessment's only by constant factors."""
        own = self.assessment.own_misalignment
        if not (own and own.straightens):
            return True
        varied = self.variables.keys()
        return not ("misalignment_angle" in varied or (own.angle and "stress" in varied))

    @property
    def _may_buckle(self) -> bool:
        block = self.assessment.applied
        is_compressed = "membrane" in block.loads and membrane_ends(block).min() < 0
        return bool(is_compressed and not self._is_proportional)

    @cached_property
    def _axes(self) -> dict[str, Axis]:
        return {axis.name: axis for axis in self.surface.axes} if self.surface else {}

    def _tied(self, drawn: Mapping[str, Floats], samples: int) -> dict[str, Floats]:
        if not self.C_from_m:
            return {}
        m = drawn.get("m", np.full(samples, innermost(self.assessment.law).m))
        return {"C": 10.0 ** (self.C_from_m[0] + self.C_from_m[1] * m)}

    def _brought_to_the_edge(
        self, values: Mapping[str, Floats], outside: Mapping[str, NDArray[np.bool_]], count: int
    ) -> tuple[dict[str, Floats], Floats]:
        """And each sample's side: 1 if it outlasts its life there, -1 if not, NaN if unknown."""
        edges, sides = dict(values), [np.zeros(count)]
        for name, value in values.items():
            axis = self._axes.get(name)
            if name == "initial_depth":
                edges[name] = np.maximum(value, self.assessment.depth_limits[0] or _LEAST_FLAW)
                edges[name] = np.where(outside[name], edges[name], value)
            elif name in self._sizes:
                edges[name] = np.minimum(value, self._sizes[name])
            elif axis:
                edges[name] = value.clip(axis.values[0], axis.values[-1])
            side = np.sign(value - edges[name]) * _LENGTHENS_LIFE.get(name, math.nan)
            sides.append(np.where(outside[name], side, 0.0))
        longer, shorter = np.max(sides, axis=0), np.min(sides, axis=0)
        return edges, np.where(longer * shorter < 0, np.nan, np.sign(longer + shorter))

    def _in_range(self, name: str, value: Floats) -> NDArray[np.bool_]:
        if axis := self._axes.get(name):
            between = (value >= axis.values[0]) & (value <= axis.values[-1])
            return between if axis.degree else np.isin(value, axis.values)
        if name in self._sizes:
            return np.abs(value) <= self._sizes[name]
        least = self.assessment.depth_limits[0] if name == "initial_depth" else 0
        return (value > 0) & (value >= least) & (value <= (STEEPEST if name == "m" else 1e100))

    def _range_text(self, name: str) -> str:
        if axis := self._axes.get(name):
            return f"outside the surface's {axis.values[0]:g} to {axis.values[-1]:g}"
        return "shallower than the table" if name == "initial_depth" else "which is not physical"

    def _method(self) -> tuple[_Solver, int]:
        """The quickest that serves, and how many samples it takes at a time."""
        case, joints = self.assessment, self.surface or self.assessment.geometry
        is_one_section = not ("thickness" in self._axes or (self._axes and case.yield_strength))
        takes_arrays = type(innermost(case.law)) is Paris or not self._varies_the_law
        if (
            isinstance(case.crack, Single)
            and is_one_section
            and takes_arrays
            and self._is_proportional
            and (case.geometry.semi_elliptical is None) == (joints.semi_elliptical is None)
            and not case.initiation
        ):
            count = max(1, 200 // len(case.growth.block.counts))
            return lambda samples: SingleCracks(case, samples, self.surface).lives(), count
        return (self._together, 25_000) if self._is_smooth else (self._singly, 20)

    @property
    def _varies_the_law(self) -> bool:
        return bool(self.C_from_m or self.variables.keys() & {"C", "m"})

    @property
    def _is_smooth(self) -> bool:
        """Then one Gauss rule serves every sample, and they can all be done together."""
        case = self.assessment
        if not (
            type(case.law) is Paris
            and isinstance(case.crack, Straight)
            and len(case.loading.block(False).counts) == 1
            and not (case.toughness or case.yield_strength or case.initiation)
            and "thickness" not in self._axes
            and not self._may_buckle
        ):
            return False
        # A surface is a spline, but a user's table of Y may have kinks that the rule cannot follow.
        return self.surface is not None or math.isclose(
            self._together({})[0][0], outcome(case)[0], rel_tol=1e-3
        )

    def _together(self, samples: Mapping[str, Floats]) -> tuple[Floats, NDArray[np.bool_]]:
        """The lives, and whether each left the law's range. Rows are samples, columns depths."""
        case, law = self.assessment, innermost(self.assessment.law)
        values = {name: each[:, None] for name, each in samples.items()}
        first = values.get("initial_depth", np.full((1, 1), case.initial_depth))
        first = np.minimum(first, case.last_depth)
        span = np.log(case.last_depth / first)
        # The two ends have no weight, but it is there that a crack leaves the law's range.
        depth = first * np.exp(span * np.append([0, 1], (1 + _NODES) / 2))

        block, keys = case.applied, {name: values[name] for name in self._axes}
        geometry = self.surface or case.geometry
        thickness = case.geometry.thickness
        scale = values.get("stress", case.stress_range) / case.stress_range
        ranges = dict(zip(block.loads, (scale * each for each in block.ranges[0]), strict=True))
        if case.own_misalignment and "membrane" in ranges:
            peak, trough = (
                case.own_misalignment.bending(scale * end, thickness, values)
                for end in membrane_ends(block)
            )
            ranges["bending"] = ranges.get("bending", 0) + peak - trough
        swing = sum(s * geometry.y(load, depth / thickness, **keys) for load, s in ranges.items())
        delta_k = np.abs(swing) * np.sqrt(np.pi * depth / 1000)
        own_k = delta_k / K_UNIT[law.units]
        rate = RATE_UNIT[law.units] * values.get("C", law.C) * own_k ** values.get("m", law.m)

        cycles = span[:, 0] / 2 * ((depth / rate)[:, 2:] @ _WEIGHTS)
        arrests = ((own_k <= law.threshold) & (span > 0)).any(axis=1)
        met = {"delta_K": np.broadcast_to(delta_k, rate.shape), "rate": rate}
        beyond = [
            (met[name] < low) | (met[name] > high) for name, (low, high) in law.limits.items()
        ]
        return np.where(arrests, np.inf, cycles), np.any(beyond, axis=(0, 2)) & ~arrests

    def _singly(
        self, samples: Mapping[str, Floats], each: Callable[..., Iterable[Any]] = map
    ) -> tuple[Floats, NDArray[np.bool_]]:
        rows = zip(*(values.tolist() for values in samples.values()), strict=True)
        cases = (self._case(dict(zip(samples, row, strict=True))) for row in rows)
        cycles, strayed = zip(*each(outcome, cases), strict=True)
        return np.array(cycles), np.array(strayed)

    def _case(self, values: Mapping[str, Any]) -> Assessment | float:
        """Or its life, if that needs no integration."""
        case = self.assessment
        first = values.get("initial_depth", case.initial_depth)
        if first >= case.last_depth * (1 - 1e-8):
            return 0.0
        constants = {name: values[name] for name in ("C", "m") if name in values}
        try:
            case = replace(case, law=_with_constants(case.law, constants), initial_depth=first)
        except ValueError:  # the law has no meaning for these constants
            return math.nan
        if self._by_site:
            case = random_weld(case, self.variables, self.surface, values["seed"], values["weld"])
        elif self.surface:
            case = replace(case, geometry=self.surface.at(**{k: values[k] for k in self._axes}))
        try:
            case = at_stress(case, values["stress"]) if "stress" in values else case
            if self._sizes and case.misalignment:
                case = replace(case, misalignment=case.misalignment.with_sizes(values))
        except BucklingError:
            return 0.0
        return case


def _median(variable: Any) -> float:
    return float(variable.median() if is_random(variable) else variable)


def outcome(case: Assessment | float) -> tuple[float, bool]:
    """The life, and whether it left the range of a law or a formula. A number is a life already."""
    if isinstance(case, float):
        return case, False
    life = case.life()
    strayed = bool(set(life.warnings) - {ALONE, *life.doubts})
    return math.inf if life.cycles is None else life.cycles, strayed


def _with_constants(law: Any, constants: Mapping[str, float]) -> Any:
    if isinstance(law, Wrapper):
        return replace(law, law=_with_constants(law.law, constants))
    return replace(law, **constants) if constants else law
