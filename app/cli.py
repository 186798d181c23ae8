"""The command line. Each command imports what it needs, so that --help is quick."""

import io
import sys
import tempfile
from pathlib import Path
from typing import Annotated, Literal

import typer

from . import __version__
from .cli_measured import reduce, sn_fit
from .errors import ComputationError, InputError, blame
from .terminal import (
    assignments,
    err,
    out,
    progress_bars,
    show_checks,
    show_factors,
    show_lines,
    show_remarks,
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

CaseFile = Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, help="Worker processes.", show_default="all cores"),
]
Chosen = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Choose a joint of a sweep. May be repeated."),
]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"weldsif {__version__}")
        raise typer.Exit


@app.callback()
def _weldsif(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Weld toe magnification factors Mk and fatigue lives for the weld you really have.

    \b
    To start:
      weldsif example t_joint
      weldsif run t_joint.toml -o out

    Exit status: 0 done, 1 a computation failed or a check missed, 2 bad input.
    """


@app.command()
def run(
    case: CaseFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")
    ] = Path("out"),
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask scheduler instead.")
    ] = None,
    cache: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where finished joints are kept.", show_default="DIR/cache"
        ),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Give up on a joint after this long.",
            show_default="60; 600 in 3-D",
        ),
    ] = None,
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
) -> None:
    """Calibrate a joint, fit its surface and predict its life.

    Writes mk.csv, surface.json, life.json and report.html, as far as the case asks for them.
    An interrupted run goes on where it stopped when you start it again.
    """
    from . import running
    from .summary import headline

    with progress_bars() as progress:
        results = running.run(
            case,
            output,
            jobs=jobs,
            scheduler=scheduler,
            cache=cache,
            timeout=timeout,
            report=report,
            progress=progress,
        )
    written = f"{output}: {', '.join(path.name for path in results.files)}"
    show_lines(headline(results) | {"Written": written})
    show_remarks(results.notes, results.warnings)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Which one; see --list.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A folder, or a .toml file.", show_default="here"),
    ] = None,
    list_them: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a starter case, with any data that it needs.

    With no name and no -o, prints the main example.
    """
    from .starters import MAIN_EXAMPLE, copy_example, example_text, example_titles

    if list_them:
        show_lines(example_titles())
    elif name is None and output is None:
        print(example_text(MAIN_EXAMPLE), end="")
    else:
        written = copy_example(name or MAIN_EXAMPLE, output or Path())
        show_lines(
            {"Written": ", ".join(map(str, written)), "Next": f"weldsif run {written[0]} -o out"}
        )


@app.command()
def mesh(
    case: CaseFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .vtu or .msh file, or a folder for both.")
    ] = Path("mesh.vtu"),
    a_over_t: Annotated[float, typer.Option(help="The crack's depth; 0 for no crack.")] = 0.1,
    a_over_c: Annotated[
        float | None,
        typer.Option(
            help="A semi-ellipse, in 3-D; 0 is straight.", show_default="the case's first"
        ),
    ] = None,
    chosen: Chosen = None,
) -> None:
    """Write the mesh, with displacements and stresses, for ParaView or Gmsh."""
    from .meshing import write_mesh

    show_lines(write_mesh(case, output, a_over_t, a_over_c, assignments(chosen)))


@app.command()
def export(
    source: Annotated[
        Path,
        typer.Argument(help="A run's folder, surface.json or mk.csv; for stress, a case file."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")],
    form: Annotated[
        Literal["xlsx", "beta", "stress"] | None,
        typer.Option("--format", help="What to write.", show_default="xlsx for .xlsx, else beta"),
    ] = None,
    load: Annotated[str | None, typer.Option(help="membrane, bending or three_point.")] = None,
    chosen: Chosen = None,
) -> None:
    """Write results for other programs.

    \b
    xlsx    every table, in one workbook
    beta    a/T and Y of one joint and load, as easigrow and its like take them
    stress  the uncracked stress through the thickness, as CSV
    """
    from . import exporting

    exporting.export(source, output, form, load, assignments(chosen))
    show_lines({"Written": str(output)})


@app.command()
def atlas(
    kind: Annotated[Literal["t", "cruciform"], typer.Argument(metavar="t|cruciform")],
    thickness: Annotated[float, typer.Option(help="Of the plate, mm.")],
    attachment: Annotated[float, typer.Option(help="Its thickness, mm.")],
    leg: Annotated[float, typer.Option(help="Along the plate, mm.")],
    angle: Annotated[float, typer.Option(help="Of the flank, degrees.")],
    radius: Annotated[float, typer.Option(help="Of the toe, mm; 0 is sharp.")] = 0.0,
    a_over_t: Annotated[
        list[float] | None, typer.Option(help="May be repeated.", show_default="25 depths")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, as mk.csv has it.")] = False,
) -> None:
    """Look up Mk and Y at once in the ready-made atlas, with no Gmsh."""
    from .atlas import atlas_rows
    from .case.joint import parse_joint
    from .writing.cells import csv_text

    keys = {"thickness": thickness, "attachment": attachment, "leg": leg, "angle": angle}
    with blame("atlas:"):
        joint, _ = parse_joint({"type": kind, **keys, "radius": radius})
    rows = atlas_rows(joint, a_over_t)
    if as_csv:
        print(csv_text(rows), end="")
    else:
        show_factors(rows)


@app.command(hidden=True)  # for `make atlas`
def build_atlas(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")],
    jobs: Jobs = None,
    cache: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep joints here.")] = None,
) -> None:
    """Solve the atlas afresh: some 3,000 joints."""
    from .atlas_building import build_atlas

    with progress_bars() as progress:
        written = build_atlas(output, jobs=jobs, cache=cache, progress=progress)
    show_lines({"Written": ", ".join(map(str, written))})


@app.command()
def validate(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Also write tables and figures here."),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Solve the whole 3-D set too: several minutes more.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Solve published and exact cases afresh, and show their values beside ours.

    Exits with 1 if any misses its limit.
    """
    from .calibrating import running
    from .validation.suite import IN_BRIEF, IN_FULL, STUDIES, cells, write_studies
    from .writing.folder import prepare_folder

    if output is not None:
        prepare_folder(output, ["validation.md"])
    with (
        tempfile.TemporaryDirectory() as cache,
        progress_bars() as progress,
        running(jobs=jobs, cache=cache) as runner,
    ):
        studies, wanted = [], STUDIES + (IN_FULL if full else IN_BRIEF)
        for done, study in enumerate(wanted):
            progress("studies", done, len(wanted))
            studies.append(study(runner))
    for each in studies:
        show_checks(each.title, map(cells, each.checks))
    if output is not None:
        write_studies(studies, output)
    if misses := sum(not check.passed for each in studies for check in each.checks):
        raise ComputationError(f"{misses} of the checks missed their limits")
    out.print("Every check passed." + (f" See {output / 'validation.md'}." if output else ""))


app.command()(reduce)
app.command()(sn_fit)


def main() -> None:
    from .calibration.workers import stop_workers

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy console has no √ or °
            stream.reconfigure(errors="replace")
    try:
        app()
    except (InputError, ComputationError, OSError) as error:
        err.print("\n".join([f"error: {error}", *getattr(error, "__notes__", [])]), style="red")
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        stop_workers()  # or Python would wait for the threads that wait for them
