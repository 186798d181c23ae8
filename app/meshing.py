"""`weldsif mesh`: one joint of a case, solved at one depth and written for a viewer."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .calibrating import computing
from .calibration.job import Job
from .calibration.runner import field_of, in_worker
from .calibration.solid_job import SolidJob
from .calibration.sweep import describe, vary
from .case.load import Case, load_case
from .case.sections import refuse_unknown_keys
from .errors import InputError, blame
from .writing.fields import FORMATS, NOMINAL_STRESS, write_field
from .writing.folder import prepare_folder


def one_job(case: Case, chosen: Mapping[str, float]) -> Job:
    """The sweep's first joint, but for the keys that the user chose."""
    if case.sweep is None:
        raise InputError(f"{case.path} takes Y from a table, so it has no joint to solve")
    job = case.sweep.first
    with blame("--set:"):
        refuse_unknown_keys(chosen, sorted(job.joint.sweepable))
        on_grid = (each.joint for each in case.sweep.jobs.values())
        section = chosen.get("section", job.joint.dimensions.get("section"))
        start = next((j for j in on_grid if j.dimensions.get("section") == section), None)
        if start is None:
            raise ValueError(f"the case has no section {section:g}")
        joint = vary(start, chosen)
    return Job(joint, job.depths[:1], job.refinement)


def write_mesh(
    case_file: Path,
    output: Path,
    a_over_t: float,
    a_over_c: float | None,
    chosen: Mapping[str, float],
) -> dict[str, str]:
    """A 3-D case gives its first shape unless told another. Returns a few lines on the result."""
    case = load_case(case_file)
    job, solid = one_job(case, chosen), None
    planned = next(iter(case.solid.jobs.values())) if case.solid else None
    with blame("the crack:"):
        if a_over_t:
            job = replace(job, depths=(a_over_t,))
        if a_over_c is None and planned and a_over_t:
            a_over_c = planned.a_over_c
        if a_over_c:
            solid = SolidJob(
                job.joint,
                a_over_t,
                a_over_c,
                planned.plate_width if planned else None,
                job.refinement,
            )
    if output.suffix and not output.is_dir() and output.suffix.lower() not in FORMATS:
        raise InputError(f"{output}: end the name in {' or '.join(FORMATS)}, or name a folder")
    is_file = output.suffix.lower() in FORMATS
    targets = [output] if is_file else [output / f"mesh{suffix}" for suffix in FORMATS]
    prepare_folder(targets[0].parent, [target.name for target in targets], case.inputs)
    with computing():
        field: Any = (
            in_worker("solid_solve:solid_field", solid) if solid else field_of(job, a_over_t)[1]
        )
    for target in targets:
        write_field(target, field, job.joint.thickness)
    elements = (
        f"{len(field.tetrahedra):,} ten-node tetrahedra"
        if solid
        else f"{len(field.mesh.triangles):,} six-node triangles"
    )
    crack = f"a/T = {a_over_t:g}" + (f", a/c = {a_over_c:g}" if solid else "")
    return {
        "Joint": describe(job.joint.keys),
        "Crack": crack if a_over_t else "none",
        "Mesh": f"{elements}, in mm",
        "Fields": f"{', '.join(field.stress)}, each at a nominal {NOMINAL_STRESS:g} MPa",
        "Written": ", ".join(map(str, targets)),
    }
