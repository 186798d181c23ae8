"""`weldsif atlas`, and the hidden `build-atlas` of `make atlas`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ..errors import blame
from .options import Folder, Jobs
from .terminal import progress_bars, show_factors, show_lines


def atlas(
    kind: Annotated[Literal["t", "cruciform"], Argument(metavar="t|cruciform")],
    thickness: Annotated[float, Option(help="Of the plate, mm.")],
    attachment: Annotated[float, Option(help="Its thickness, mm.")],
    leg: Annotated[float, Option(help="Along the plate, mm.")],
    angle: Annotated[float, Option(help="Of the flank, degrees.")],
    radius: Annotated[float, Option(help="Of the toe, mm; 0 is sharp.")] = 0.0,
    a_over_t: Annotated[
        list[float] | None, Option(help="May be repeated.", show_default="25 depths")
    ] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print CSV, as mk.csv has it.")] = False,
    a_over_c: Annotated[
        list[float] | None, Option(help="For semi-ellipses. May be repeated.", show_default=False)
    ] = None,
) -> None:
    """Look up Mk and Y at once in the ready-made atlas, with no Gmsh."""
    from ..outputs.cells import csv_text
    from ..outputs.tables import atlas_rows
    from ..study.case.joint import parse_joint

    keys = {"thickness": thickness, "attachment": attachment, "leg": leg, "angle": angle}
    with blame("atlas:"):
        joint, _ = parse_joint({"type": kind, **keys, "radius": radius})
        rows = atlas_rows(joint, a_over_t, a_over_c)
    if as_csv:
        print(csv_text(rows), end="")
    else:
        show_factors(rows)


def build_atlas(
    output: Folder,
    jobs: Jobs = None,
    cache: Annotated[Path | None, Option(metavar="DIR", help="Keep joints here.")] = None,
) -> None:
    """Solve the atlas afresh: some 3,000 joints in 2-D, and 1,300 in 3-D."""
    from ..outputs.atlas import build_atlas

    with progress_bars() as progress:
        written = build_atlas(output, jobs=jobs, cache=cache, progress=progress)
    show_lines({"Written": ", ".join(map(str, written))})
