"""Calibration, for programs and for `run`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from .calibration.accuracy import measure_accuracy
from .calibration.runner import Progress, Runner, open_runner
from .calibration.surface import Calibration
from .calibration.sweep import Sweep, SweepError, solve_sweep
from .errors import ComputationError, blame
from .fe.face_stress import CrackPlaneStress
from .meshes.joints import Joint


class IncompleteSweepError(ComputationError):
    """Some joints failed. `calibration` has the tables of the others, but no surface."""

    def __init__(self, message: str, calibration: Calibration):
        super().__init__(message)
        self.calibration = calibration


def calibrate(
    joint: Joint,
    sweep: Mapping[str, Sequence[float]] | None = None,
    *,
    a_over_t: Sequence[float] | None = None,
    refinement: float = 1.0,
    residual_stress: CrackPlaneStress | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Solve `joint`, or every combination of the values in `sweep`, and measure the errors.

    `a_over_t` defaults to 25 depths from 0.001 to 0.8, and `refinement` divides the elements'
    size. The work is shared among `jobs` processes (default: one for each core), or sent to the
    Dask `scheduler`. Finished joints are kept in the folder `cache`, if one is given. A joint
    that takes more than `timeout` seconds fails.
    """
    with blame("cannot calibrate:"):
        plan = Sweep.plan(joint, sweep, a_over_t, refinement, residual_stress)
    options = {"jobs": jobs, "scheduler": scheduler, "cache": cache, "timeout": timeout}
    with running(**options, progress=progress) as runner:
        return solve_and_measure(plan, runner)


@contextmanager
def running(**options: Any) -> Iterator[Runner]:
    """`open_runner`, with the inner layers' errors turned into the two public kinds."""
    with ExitStack() as stack:
        with blame("cannot start:"):
            runner = stack.enter_context(open_runner(**options))
        with computing():
            yield runner


@contextmanager
def computing() -> Iterator[None]:
    try:
        yield
    except ComputationError:
        raise
    except (RuntimeError, ArithmeticError) as error:
        raise ComputationError(str(error)) from error


def solve_and_measure(sweep: Sweep, runner: Runner) -> Calibration:
    calibration, failures = solve_sweep(sweep, runner)
    try:
        if failures:
            raise SweepError(failures)
        return replace(calibration, accuracy=measure_accuracy(calibration, sweep, runner))
    except SweepError as error:
        raise IncompleteSweepError(str(error), calibration) from error
