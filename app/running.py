"""The main job: from a case file to a folder of results."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from .calibrating import IncompleteSweepError, computing, running, solve_and_measure
from .calibration.runner import Progress
from .case.load import load_case
from .case.saved import life_joint
from .predicting import add_lives, add_reliability
from .results import Results
from .scans import scan_warnings, toe_rows
from .summary import accuracy_warnings
from .surface_file import SURFACE_NAME, surface_text
from .writing.cells import Row, csv_text
from .writing.folder import SUPERSEDED, prepare_folder, publish
from .writing.lives import LIFE_TABLES, life_text
from .writing.reliability import probability_rows, reliability_text
from .writing.rows import TABLES

_Source = TypeVar("_Source")
_LIFE_TABLES = LIFE_TABLES | {"failure_probability.csv": probability_rows}


def run(
    case_file: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    report: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Do what `weldsif run` does. `cache` defaults to a folder of that name under `output`."""
    case, folder = load_case(Path(case_file)), Path(output)
    names = ["life.json", *_LIFE_TABLES, "reliability.json", "report.html"]
    if case.sweep is not None:
        names += [*TABLES, "toes.csv", SURFACE_NAME]
    prepare_folder(folder, names, case.inputs)

    results = Results(case.saved, warnings=scan_warnings(case.sweep), notes=list(case.notes))
    if case.saved is not None:  # what was in doubt about a scan is still in doubt
        results.warnings += case.saved.provenance.get("warnings", [])
    files: dict[str, str] = {}
    joints = case.tabulated
    if case.sweep is not None:
        options = {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "progress": progress}
        try:
            with running(**options, cache=cache or folder / "cache") as runner:
                calibration = solve_and_measure(case.sweep, runner, case.solid)
        except IncompleteSweepError as error:
            publish(folder, _csv_files(TABLES, error.calibration), names)
            error.add_note(f"The joints that were solved are in {folder / 'mk.csv'}.")
            raise
        if reused := len(runner.reused.intersection(case.sweep.jobs.values())):
            results.notes.append(f"{reused} of {len(case.sweep.jobs)} joints came from the cache.")
        provenance = calibration.provenance | {"case": case.text, "warnings": [*results.warnings]}
        results.calibration = calibration = replace(calibration, provenance=provenance)
        files |= _csv_files(TABLES, calibration) | {SURFACE_NAME: surface_text(calibration)}
        if toes := csv_text(toe_rows(case.sweep)):
            files["toes.csv"] = toes
        results.joint = case.sweep.jobs[calibration.most_severe()[0]].joint
        joints = [
            life_joint(keys, calibration.at(**keys)) for _, keys in calibration.grid() if case.life
        ]
    results.warnings += accuracy_warnings(results.calibration)

    try:
        if case.life is not None:
            with computing():
                add_lives(results, case.life, joints, progress)
            files |= _life_files(results)
        if case.reliability is not None:
            with computing():
                add_reliability(results, case, joints, progress)
            files |= _life_files(results) | {"reliability.json": reliability_text(results)}
        if report:
            from .report.page import report_html  # Matplotlib takes a while to import

            with computing():
                files["report.html"] = report_html(case, results, progress)
    finally:  # what is done is kept even if a later step fails
        if stale := publish(folder, files, names):
            results.notes.append(f"An earlier run's {', '.join(stale)} went to {SUPERSEDED}/.")
    results.files = [folder / name for name in files]
    return results


def _csv_files(
    tables: Mapping[str, Callable[[_Source], Iterable[Row]]], source: _Source
) -> dict[str, str]:
    """A table with no rows gets no file."""
    texts = {name: csv_text(rows(source)) for name, rows in tables.items()}
    return {name: text for name, text in texts.items() if text}


def _life_files(results: Results) -> dict[str, str]:
    return {"life.json": life_text(results)} | _csv_files(_LIFE_TABLES, results)
