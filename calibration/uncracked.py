"""The stress on the crack plane before there is a crack."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from ..meshes.core import SHALLOWEST
from ..meshes.curves import as_xy
from .job import Job
from .runner import field_of
from .splines import Floats


def uncracked_stress(job: Job, load: str) -> tuple[Floats, Floats, Floats]:
    """Depths in mm from the mouth to the far face, and σxx and σxy there per nominal stress."""
    # Stress converges more slowly than K, above all at the mouth: mesh as for the smallest crack.
    fine = replace(job, depths=(SHALLOWEST,), refinement=max(job.refinement, 2.0))
    outline, field = field_of(fine, 0.0)
    nodes = field.mesh.nodes - outline.mouth
    on_plane = np.unique(-nodes.imag[(np.abs(nodes.real) < 1e-12) & (nodes.imag <= 0)])
    # The core has nodes on the plane; past its bottom there are only nodes nearby.
    in_core = on_plane[on_plane < 0.97 * outline.ligament]
    depths = np.concatenate([in_core[:-1], np.linspace(in_core[-1], outline.ligament, 9)])
    near = np.abs(nodes.real) < 0.3
    sample = LinearNDInterpolator(as_xy(nodes[near]), field.stress[load][near])
    inside = np.clip(depths, 1e-10, outline.ligament - 1e-10)
    normal, _, shear = sample(np.zeros_like(depths), -inside).T
    return np.abs(depths) * job.joint.thickness, normal, shear
