"""What a worker process does with the cracks of an endless joint."""

from pathlib import Path

import numpy as np

from ..fe.cores import FaceLoad
from ..fe.prism.model import PrismModel
from .job import Job
from .solid_job import PrismJob, SolidSolution
from .solver import cracked_outline
from .stations import SAMPLED_ANGLES, at_stations


def solve(job: PrismJob, shared: Path | None = None) -> SolidSolution:
    joint, stress = job.joint, job.residual_stress
    model = PrismModel(cracked_outline(Job(joint, (0.001,))), joint.loads, job.refinement)
    faces = FaceLoad(stress, joint.thickness) if stress else None
    y = [model.along_front(depth, job.aspects, SAMPLED_ANGLES, faces) for depth in job.depths]
    return SolidSolution(at_stations(np.array(y)))
