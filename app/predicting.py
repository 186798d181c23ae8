"""The lives that a case asks for, and the studies of its worst joint."""

import contextlib
from collections.abc import Sequence
from functools import partial

from .calibration.runner import Progress
from .case.life import LifeJoint, LifePlan
from .case.load import Case
from .errors import ComputationError
from .life.assessment import Life
from .life.laws.seawater import Jakubowski
from .life.loading import ConstantAmplitude
from .life.studies import largest_flaw
from .results import CrackPopulation, HandMethod, JointLife, Results

_STRESS_FACTORS = (0.4, 0.5, 0.65, 0.8, 1, 1.25, 1.6, 2)
_THICKNESS_FACTORS = (0.5, 0.7, 1, 1.4, 2, 3, 4)


def add_lives(
    results: Results, plan: LifePlan, joints: Sequence[LifeJoint], progress: Progress | None
) -> None:
    results.required_cycles = plan.required_cycles
    for done, joint in enumerate(joints, start=1):
        assessment = plan.assessment(joint)
        flaw = largest_flaw(assessment, plan.required_cycles) if plan.required_cycles else None
        results.lives.append(
            JointLife(joint.swept, joint.geometry.thickness, assessment.life(), flaw)
        )
        if progress:
            progress("lives", done, len(joints))
    shortest = results.shortest_first[0]
    results.warnings += shortest.life.warnings
    worst = joints[results.lives.index(shortest)]
    if plan.section.mk == "bowness_lee" and not all(map(_is_bowness_and_lees, joints)):
        results.warnings.append("Bowness and Lee's Mk is for a sharp 45° T-joint, not this weld.")

    # A long history takes seconds a life, so it is studied only on request.
    assessment = plan.assessment(worst)
    stresses, thicknesses = plan.section.stress_ranges, plan.section.thicknesses
    if isinstance(plan.loading, ConstantAmplitude) and assessment.stress_range:
        if stresses is None:
            stresses = [factor * assessment.stress_range for factor in _STRESS_FACTORS]
        if thicknesses is None:
            thicknesses = [factor * worst.geometry.thickness for factor in _THICKNESS_FACTORS]
    results.by_stress = _study(plan, worst, "stress", stresses or ())
    results.by_thickness = _study(plan, worst, "thickness", thicknesses or ())
    results.hand_method = _hand_method(plan, worst, results.notes)


def _is_bowness_and_lees(joint: LifeJoint) -> bool:
    theirs = {"type": "t", "angle": 45, "radius": 0, "groove_depth": 0}
    return all(joint.keys.get(key, value) == value for key, value in theirs.items())


def add_reliability(
    results: Results, case: Case, joints: Sequence[LifeJoint], progress: Progress | None
) -> None:
    plan, life = case.reliability, case.life
    if plan is None or life is None:
        return
    if plan.cracks is not None:
        worst = next(each for each in joints if each.swept == results.shortest_first[0].swept)
        results.cracks = CrackPopulation(plan.cracks, plan.cracks.cycles(life.assessment(worst)))
    if not plan.variables:
        return
    model = plan.monte_carlo(life, joints, case.surface or results.calibration)
    report = partial(_report, progress, plan.samples) if progress else None
    scatter = model.run(plan.samples, plan.seed, report)

    culprits = ", ".join(f"{n:,} by {name}" for name, n in scatter.outside_by_variable.items())
    outside = f"lie outside the surface, or are not physical ({culprits})"
    if scatter.outside == plan.samples:
        raise ComputationError(f"{case.path}: [reliability] all the samples {outside}")
    results.scatter = scatter
    if scatter.outside:
        results.warnings.append(
            f"{scatter.outside:,} of {plan.samples:,} samples {outside}. They have no life: "
            "the quantiles leave them out, and the interval allows for either fate. Widen the "
            "sweep or a_over_t, or truncate the distributions."
        )
    results.warnings += [
        f"In [reliability] {name} is centred on {median:.4g}, but in [life] it is {own:.4g}. "
        "Are they the same quantity, in the same units?"
        for name, (median, own) in model.misfits().items()
    ]
    if scatter.with_warnings:
        results.warnings.append(
            f"In {scatter.with_warnings:,} of {plan.samples:,} samples, the crack left the range "
            "of the growth law or of a formula. Their lives are kept."
        )


def _report(progress: Progress, samples: int, done: int) -> None:
    progress("samples", done, samples)


def _study(
    plan: LifePlan, joint: LifeJoint, varied: str, values: Sequence[float]
) -> dict[float, Life]:
    lives = {}
    for value in sorted(values):
        # Values that the user listed were checked already; a default one may be off the table.
        with contextlib.suppress(ValueError):
            lives[float(f"{value:.10g}")] = plan.assessment(joint, **{varied: value}).life()
    return lives


def _hand_method(plan: LifePlan, joint: LifeJoint, notes: list[str]) -> HandMethod | None:
    if not isinstance(plan.law, Jakubowski):
        return None
    try:
        weld, assessment = joint.jakubowski_weld(), plan.assessment(joint)
    except ValueError as error:
        notes.append(f"There is no estimate by hand: {error}.")
        return None
    is_his_case = (
        isinstance(plan.loading, ConstantAmplitude) and plan.loads and "membrane" not in plan.loads
    )
    cycles = weld.closed_form_life(plan.law, assessment.stress_range) if is_his_case else None
    return HandMethod(weld, cycles, joint.geometry)
