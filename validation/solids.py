"""The 3-D solver against an exact solution, against Newman and Raju, and against finer meshes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ellipe

from ..calibration.execution.runner import Runner, in_worker
from ..calibration.solid_job import SolidJob
from ..calibration.solid_sweep import solve_cracks
from ..calibration.surface_cracks import newman_raju
from ..meshes.joints import Plate, TJoint
from ..outputs.cells import Row
from .study import Check, Study, column, worst

DEPTHS, ASPECTS = (0.01, 0.03, 0.08, 0.2, 0.4, 0.6), (0.1, 0.2, 0.35, 0.6, 1.0)
_PLATE = Plate(thickness=1.0)
_FINER = 1.4


def solids_in_brief(runner: Runner) -> Study:
    return _against_known(runner, "A sample of the 3-D solver", "solids_brief", [0.5], [(0.4, 0.6)])


def solids_in_full(runner: Runner) -> Study:
    return _against_known(
        runner, "The 3-D solver", "solids", [0.1, 0.25, 0.5, 1], product(DEPTHS, ASPECTS)
    )


def _against_known(
    runner: Runner,
    title: str,
    name: str,
    buried: Sequence[float],
    cracks: Iterable[tuple[float, float]],
) -> Study:
    exact: list[Row] = []
    for aspect in buried:
        angles, y = in_worker("solid_solver:embedded_ellipse", SolidJob(_PLATE, 0.01, aspect))
        irwin = (np.sin(angles) ** 2 + (aspect * np.cos(angles)) ** 2) ** 0.25 / ellipe(
            1 - aspect**2
        )
        for angle, ours, theirs in zip(np.degrees(angles), y, irwin, strict=True):
            exact.append(
                {
                    "a_over_c": aspect,
                    "angle": angle,
                    "Y_exact": theirs,
                    "Y": ours,
                    "difference": ours / theirs - 1,
                }
            )

    plates: list[Row] = []
    for job, y in solve_cracks(
        runner, "plates", [SolidJob(_PLATE, *crack) for crack in cracks]
    ).items():
        handbook = newman_raju(job.a_over_t, job.a_over_c)
        for load, (surface, deepest) in zip(job.joint.loads, y[:, [0, -1]], strict=True):
            theirs, tension = handbook[load], handbook["membrane"]
            scale = theirs[0] if theirs[0] > tension[0] / 2 else tension[0]
            row: dict[str, Any] = (
                {"a_over_t": job.a_over_t, "a_over_c": job.a_over_c, "load": load}
                | {
                    "deepest_handbook": theirs[0],
                    "deepest": deepest,
                    "difference": (deepest - theirs[0]) / scale,
                }
                | {
                    "surface_handbook": theirs[1],
                    "surface": surface,
                    "surface_difference": surface / theirs[1] - 1,
                }
            )
            plates.append(row)
    fitted = column(plates, "a_over_c") >= 0.2
    checks = [
        Check(
            f"buried ellipse, worst of {len(exact)} points of the front",
            worst(column(exact, "difference")),
            0.01,
        ),
        Check(
            f"Newman-Raju, deepest point, from a/c = 0.2: worst of {fitted.sum()}",
            worst(column(plates, "difference")[fitted]),
            0.05,
        ),
        *(
            []
            if fitted.all()
            else [
                Check(
                    "Newman-Raju, deepest point, at a/c = 0.1",
                    worst(column(plates, "difference")[~fitted]),
                    0.05,
                    known=0.07,
                )
            ]
        ),
        Check(
            "their surface point, against ours at a depth of a/10",
            worst(column(plates, "surface_difference")),
        ),
    ]
    basis = (
        "Irwin's buried ellipse, and a wide plain plate in tension and bending. Where the K in "
        "bending is under half of that in tension, its difference is a share of the latter."
    )
    return Study(title, basis, checks, {f"{name}_buried": exact, f"{name}_plate": plates})


def solid_refinement(runner: Runner) -> Study:
    sharp = TJoint(thickness=26, attachment=26, leg=16, angle=45, span=442)
    jobs = [
        SolidJob(sharp, 0.01, 1.0),
        SolidJob(sharp, 0.08, 0.2),
        SolidJob(sharp, 0.6, 0.6),
        SolidJob(replace(sharp, angle=60, radius=1), 0.03, 0.35),
        SolidJob(_PLATE, 0.4, 0.6),
    ]
    finer = [replace(job, refinement=_FINER) for job in jobs]
    y = solve_cracks(runner, "finer", jobs + finer)
    rows: list[Row] = []
    for job, fine in zip(jobs, finer, strict=True):
        change = (y[fine] - y[job]) / y[fine][0]
        crack = {"a_over_t": job.a_over_t, "a_over_c": job.a_over_c}
        joint = {"type": job.joint.type, "radius": job.joint.dimensions.get("radius")}
        rows.append(
            {**joint, **crack, "deepest": worst(change[:, -1]), "surface": worst(change[:, 0])}
        )
    checks = [
        Check("the deepest point moves by", worst(column(rows, "deepest")), 0.01),
        Check("the surface point moves by", worst(column(rows, "surface")), 0.02),
    ]
    basis = (
        f"Five cracks on a mesh {_FINER} times finer, under every load, as a share of Y in tension."
    )
    return Study("Refining the 3-D mesh", basis, checks, {"solids_refined": rows})
