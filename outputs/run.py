"""The main job: from a case file, through its stages, to a folder of results."""

import os
from dataclasses import replace
from pathlib import Path

from ..calibration.execution.runner import Progress, Resources
from ..calibration.pipeline import IncompleteSweepError
from ..errors import computing
from ..study.case.file import load_case
from ..study.results import Results
from ..study.stages import stage_by_stage
from .files import file_names, file_texts
from .folder import prepare_folder, publish

_REPORT = "report.html"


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
    resources = Resources(jobs, scheduler, cache or folder / "cache", timeout, progress)
    names = [*file_names(case), _REPORT]
    prepare_folder(folder, names, case.inputs)

    reached, page = list[Results](), {}
    try:
        for results in stage_by_stage(case, resources):
            reached.append(results)
        if report:
            from .report.page import report_html  # Matplotlib takes a while to import

            with computing():
                page[_REPORT] = report_html(case, results, progress)
    except IncompleteSweepError as error:
        reached.append(Results(error.calibration))
        error.add_note(f"The joints that were solved are in {folder / 'mk.csv'}.")
        raise
    finally:  # what is done is kept even if a later step fails
        if reached:
            files = file_texts(case, reached[-1]) | page
            notes = publish(folder, files, names)
    return replace(results, files=[folder / name for name in files]).with_remarks(notes=notes)
