"""A sweep's semi-elliptical cracks: planned, solved and checked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..meshes.joints import Plate
from .execution.runner import Runner
from .job import deepest_crack
from .semi_elliptical import POINTS, SemiElliptical
from .solid_job import DEFAULT_DEPTHS, FRONT_ANGLES, SolidJob, SolidSolution
from .splines import Axis, Floats, axis_for
from .surface import GridIndex
from .sweep import Sweep, SweepError, describe, distinct, vary

_MOST_CRACKS = 5000
_COARSER = 0.75


@dataclass(frozen=True)
class SolidSweep:
    axes: tuple[Axis, ...]
    depths: Axis
    aspects: Axis
    jobs: dict[GridIndex, SolidJob]

    @classmethod
    def plan(
        cls,
        sweep: Sweep,
        a_over_t: Sequence[float] | None,
        a_over_c: Sequence[float],
        plate_width: float | None = None,
    ) -> "SolidSweep":
        if a_over_t is None:
            deepest = round(min(deepest_crack(job.joint) for job in sweep.jobs.values()), 6)
            a_over_t = [*(depth for depth in DEFAULT_DEPTHS if depth < deepest - 0.05), deepest]
        depths, aspects = distinct("a_over_t", a_over_t), distinct("a_over_c", a_over_c)
        if (count := len(sweep.jobs) * len(depths) * len(aspects)) > _MOST_CRACKS:
            raise ValueError(f"that is {count:,} cracks in 3-D; the limit is {_MOST_CRACKS:,}")
        jobs = {
            (*index, i, j): SolidJob(job.joint, depth, aspect, plate_width, job.refinement)
            for (index, job), (i, depth), (j, aspect) in product(
                sweep.jobs.items(), enumerate(depths), enumerate(aspects)
            )
        }
        return cls(sweep.axes, axis_for("a_over_t", depths), axis_for("a_over_c", aspects), jobs)

    def tables(
        self, y: Mapping[GridIndex, Floats], y_plain: Mapping[GridIndex, Floats]
    ) -> SemiElliptical:
        """From each crack's Y by load and angle."""
        first = next(iter(self.jobs.values()))
        shape = [len(axis.values) for axis in (*self.axes, self.depths, self.aspects)]

        def table(values: Mapping[GridIndex, Floats], row: int) -> Floats:
            return np.reshape([values[index][row] for index in self.jobs], (*shape, -1))

        loads = list(enumerate(first.joint.loads))
        return SemiElliptical(
            self.axes,
            self.depths,
            self.aspects,
            tuple(np.degrees(FRONT_ANGLES).round(4).tolist()),
            {load: table(y, row) for row, load in loads},
            {load: table(y_plain, min(row, 1)) for row, load in loads},
            first.plate_width,
        )


def in_plain_plate(job: SolidJob) -> SolidJob:
    width = job.plate_width and job.plate_width / job.joint.thickness
    return replace(job, joint=Plate(thickness=1.0), plate_width=width)


def solve_cracks(runner: Runner, stage: str, jobs: Iterable[SolidJob]) -> dict[SolidJob, Floats]:
    """Y of each, by load and angle."""
    largest_first = sorted(dict.fromkeys(jobs), key=lambda job: -job.megabytes)
    outcomes = dict(zip(largest_first, runner.run(stage, largest_first), strict=True))
    if failures := {_name(job): out for job, out in outcomes.items() if isinstance(out, Exception)}:
        raise SweepError(failures)
    return {job: out.y for job, out in outcomes.items() if isinstance(out, SolidSolution)}


def solve_solid_sweep(sweep: SolidSweep, runner: Runner) -> SemiElliptical:
    plain = {index: in_plain_plate(job) for index, job in sweep.jobs.items()}
    # The shallowest crack feels the toe most, and the roundest is the quickest to solve again.
    severe = sweep.jobs[(0,) * (len(sweep.axes) + 1) + (len(sweep.aspects.values) - 1,)]
    coarser, between = replace(severe, refinement=_COARSER * severe.refinement), _between(sweep)
    y = solve_cracks(
        runner, "3-D cracks", [*sweep.jobs.values(), *plain.values(), coarser, *between]
    )
    tables = sweep.tables(*({i: y[job] for i, job in jobs.items()} for jobs in (sweep.jobs, plain)))

    def miss(job: SolidJob) -> float:
        keys = {axis.name: job.joint.dimensions[axis.name] for axis in sweep.axes}
        parts = [tables.parts(load, job.a_over_t, job.a_over_c, **keys) for load in job.joint.loads]
        ours = np.array([(excess + plain) * tension for excess, plain, tension in parts])
        return float(np.abs((ours - y[job]) / ours[0])[:, list(POINTS.values())].max())

    return replace(
        tables, mesh_change=miss(coarser), interpolation=max(map(miss, between), default=None)
    )


def _between(sweep: SolidSweep) -> list[SolidJob]:
    """Cracks at the centres of two cells: the first along every axis, and the last."""
    axes, jobs = (*sweep.axes, sweep.depths, sweep.aspects), []
    if any(axis.degree for axis in axes):
        for end, index in ((0, min(sweep.jobs)), (-1, max(sweep.jobs))):
            keys = {axis.name: float(f"{axis.midpoints[end]:.6g}") for axis in axes if axis.degree}
            crack = {name: keys.pop(name) for name in ("a_over_t", "a_over_c") if name in keys}
            job = sweep.jobs[index]
            jobs.append(replace(job, joint=vary(job.joint, keys), **crack))
    return jobs


def _name(job: SolidJob) -> str:
    crack = {"a_over_t": job.a_over_t, "a_over_c": job.a_over_c}
    return f"{job.joint.type} with {describe(job.joint.dimensions | crack)}"
