"""`weldsif mesh`: one joint of a case, solved at one depth and written for a viewer."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .calibrating import computing
from .calibration.job import Job
from .calibration.runner import field_of
from .calibration.sweep import vary
from .case.load import Case, load_case
from .case.sections import refuse_unknown_keys
from .errors import InputError, blame
from .summary import joint_text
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
    case_file: Path, output: Path, a_over_t: float, chosen: Mapping[str, float]
) -> dict[str, str]:
    """Returns a few lines on what was written."""
    case = load_case(case_file)
    job = one_job(case, chosen)
    if a_over_t:
        with blame("--a-over-t:"):
            job = replace(job, depths=(a_over_t,))
    if output.suffix and not output.is_dir() and output.suffix.lower() not in FORMATS:
        raise InputError(f"{output}: end the name in {' or '.join(FORMATS)}, or name a folder")
    is_file = output.suffix.lower() in FORMATS
    targets = [output] if is_file else [output / f"mesh{suffix}" for suffix in FORMATS]
    prepare_folder(targets[0].parent, [target.name for target in targets], case.inputs)
    with computing():
        _, field = field_of(job, a_over_t)
    for target in targets:
        write_field(target, field, job.joint.thickness)
    return {
        "Joint": joint_text(job.joint.keys),
        "Crack": f"a/T = {a_over_t:g}" if a_over_t else "none",
        "Mesh": f"{len(field.mesh.triangles):,} six-node triangles, in mm",
        "Fields": f"{', '.join(field.stress)}, each at a nominal {NOMINAL_STRESS:g} MPa",
        "Written": ", ".join(map(str, targets)),
    }
