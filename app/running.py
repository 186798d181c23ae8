"""The main job: from a case file to a folder of results."""

import os
from dataclasses import replace
from pathlib import Path

from .calibrating import IncompleteSweepError, computing, running, solve_and_measure
from .calibration.runner import Progress
from .calibration.surface import Calibration
from .case.load import load_case
from .case.saved import life_joint
from .predicting import add_lives, add_reliability
from .results import Results
from .scans import scan_warnings, toe_rows
from .surface_file import SURFACE_NAME, surface_text
from .writing.folder import SUPERSEDED, prepare_folder, publish
from .writing.lives import LIFE_TABLES, life_text
from .writing.reliability import probability_rows, reliability_text
from .writing.rows import TABLES, csv_text

_LIFE_TABLES = LIFE_TABLES | {"failure_probability.csv": probability_rows}
_WARN_ABOVE = 0.005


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
    files: dict[str, str] = {}
    joints = case.tabulated
    if case.sweep is not None:
        options = {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "progress": progress}
        try:
            with running(**options, cache=cache or folder / "cache") as runner:
                calibration = solve_and_measure(case.sweep, runner, case.solid)
        except IncompleteSweepError as error:
            publish(folder, _tables(error.calibration), names)
            error.add_note(f"The joints that were solved are in {folder / 'mk.csv'}.")
            raise
        if reused := len(runner.reused.intersection(case.sweep.jobs.values())):
            results.notes.append(f"{reused} of {len(case.sweep.jobs)} joints came from the cache.")
        provenance = calibration.provenance | {"case": case.text}
        results.calibration = calibration = replace(calibration, provenance=provenance)
        files |= _tables(calibration) | {SURFACE_NAME: surface_text(calibration)}
        if toes := csv_text(toe_rows(case.sweep)):
            files["toes.csv"] = toes
        results.joint = case.sweep.jobs[calibration.most_severe()[0]].joint
        joints = [
            life_joint(keys, calibration.at(**keys)) for _, keys in calibration.grid() if case.life
        ]
    results.warnings += _accuracy_warnings(results.calibration)

    try:
        if case.life is not None:
            with computing():
                add_lives(results, case.life, joints, progress)
                add_reliability(results, case, joints, progress)
            if case.reliability is not None:
                files["reliability.json"] = reliability_text(results)
            files["life.json"] = life_text(results)
            texts = {name: csv_text(rows(results)) for name, rows in _LIFE_TABLES.items()}
            files |= {name: text for name, text in texts.items() if text}
        if report:
            from .report.page import report_html  # Matplotlib takes a while to import

            with computing():
                files["report.html"] = report_html(case, results, progress)
    finally:  # what is done is kept even if a later step fails
        if stale := publish(folder, files, names):
            results.notes.append(f"An earlier run's {', '.join(stale)} went to {SUPERSEDED}/.")
    results.files = [folder / name for name in files]
    return results


def _tables(calibration: Calibration) -> dict[str, str]:
    texts = {name: csv_text(rows(calibration)) for name, rows in TABLES.items()}
    return {name: text for name, text in texts.items() if text}


def _accuracy_warnings(calibration: Calibration | None) -> list[str]:
    if calibration is None:
        return []
    accuracy = calibration.accuracy
    warnings = [
        f"Between its values of {name}, the surface missed a fresh solve by {miss:.1%}. "
        f"Add values of {name} before you read between them."
        for name, miss in accuracy.interpolation_by_axis.items()
        if miss > _WARN_ABOVE
    ]
    if (accuracy.residual_interpolation or 0) > 4 * _WARN_ABOVE:
        warnings.append(
            f"Between points, the residual K is out by {accuracy.residual_interpolation:.0%} "
            "of its largest value. Add values of a_over_t where the stress changes quickly."
        )
    if (solid := calibration.semi_elliptical) and (solid.interpolation or 0) > 4 * _WARN_ABOVE:
        warnings.append(
            "Between its points, "
            f"the 3-D surface missed a fresh solve by {solid.interpolation:.0%}. "
            "Add values of a_over_t or a_over_c."
        )
    if accuracy.solution is None:
        warnings.append(f"mk.csv holds no error estimate or residual K; {SURFACE_NAME} does.")
    elif accuracy.solution > _WARN_ABOVE:
        warnings.append(f"Y may be {accuracy.solution:.1%} out. Raise refinement in [calibration].")
    return warnings
