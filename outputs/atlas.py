"""The atlas's files, solved afresh, with the chart of BS 7910's Mk against them."""

from dataclasses import replace
from pathlib import Path

from ..calibration.atlas import KINDS
from ..calibration.execution.atomic import write_together
from ..calibration.execution.runner import Progress
from ..calibration.pipeline import calibrate
from ..calibration.surface_format import surface_text
from ..study.case.joint import parse_joint
from .folder import prepare_folder
from .report.handbook_chart import handbook_chart

_GRID = {
    "angle": (20, 28, 36, 45, 55, 65, 75),
    "radius": (0, 0.001, 0.003, 0.007, 0.015, 0.03, 0.06, 0.12, 0.2),
    "leg": (0.25, 0.4, 0.63, 1, 1.5),
    "attachment": (0.25, 0.45, 0.75, 1.2, 2),
}


def build_atlas(
    folder: Path, *, jobs: int | None, cache: Path | None, progress: Progress | None
) -> list[Path]:
    names = [*(f"{kind}.json" for kind in KINDS), "bs7910.png"]
    prepare_folder(folder, names)
    surfaces, files = {}, dict[str, str | bytes]()
    for kind in KINDS:
        first = {name: values[0] for name, values in _GRID.items()}
        joint, _ = parse_joint({"type": kind, "thickness": 1, **first})
        surfaces[kind] = calibrate(joint, _GRID, jobs=jobs, cache=cache, progress=progress)
        lean = replace(surfaces[kind], y_ii_table={}, kt_table={})
        files[f"{kind}.json"] = surface_text(lean, digits=6)
    write_together(folder, files | {names[-1]: handbook_chart(surfaces)})
    return [folder / name for name in names]
