"""Speed of a sweep: against two peers, with two workers, and at ten times the size."""

import csv
import tempfile
import time
from pathlib import Path

import numpy as np
from sweep_case import GRID, case_text
from timing import timed

import weldsif

HERE = Path(__file__).parent


def y_values(path: Path) -> dict[tuple[object, ...], float]:
    rows = csv.DictReader(path.read_text().splitlines())
    return {(*(float(r[k]) for k in (*GRID, "a_over_t")), r["load"]): float(r["Y"]) for r in rows}


def run(folder: Path, name: str, case: str, *flags: str, jobs: int = 1) -> tuple[float, float]:
    """Each run has a folder of its own, so its cache is cold."""
    (folder / f"{name}.toml").write_text(case)
    command = "-m", "weldsif", "run", folder / f"{name}.toml", "-o", folder / name, "--jobs", jobs
    return timed(*command, *flags, cores=jobs)


def against_peers(folder: Path) -> None:
    run(folder, "converged", case_text(refinement=2), "--no-report", jobs=2)
    converged = y_values(folder / "converged/mk.csv")
    seconds, tables = {}, {}
    for name, flags in (("weldsif --no-report", ["--no-report"]), ("weldsif", [])):
        seconds[name], _ = run(folder, name, case_text(), *flags)
        tables[name] = folder / name / "mk.csv"
    for name in ("peer_remesh", "peer_ngsolve"):
        tables[name] = folder / f"{name}.csv"
        seconds[name], _ = timed(HERE / f"{name}.py", tables[name])
    print("one core, 1,500 points     seconds  points/s  x remesh  worst error")
    for name, taken in seconds.items():
        found = y_values(tables[name])
        error = max(abs(found[key] / converged[key] - 1) for key in converged)
        ratio = seconds["peer_remesh"] / taken
        print(f"{name:26}{taken:8.1f}{1500 / taken:10.1f}{ratio:10.1f}{error:13.2%}")


def scaling(folder: Path) -> None:
    cases = {60: case_text(), 600: case_text(leg=np.linspace(10, 22, 30).round(2).tolist())}
    results = {
        (size, jobs): run(folder, f"{size}-{jobs}", case, "--no-report", jobs=jobs)
        for size, case in cases.items()
        for jobs in (1, 2)
    }
    for size in cases:
        one, two = results[size, 1][0], results[size, 2][0]
        print(
            f"{size} joints: {one:.1f} s with one worker, {two:.1f} s with two: {one / two:.2f} x"
        )
    print(f"ten times the sweep takes {results[600, 1][0] / results[60, 1][0]:.1f} x the time")
    print(f"largest process: {max(peak for _, peak in results.values()):.0f} MB")


def look_ups() -> None:
    low, high = [0.001, 5, 5, 20, 0], [0.8, 40, 30, 75, 4]
    depth, attachment, leg, angle, radius = (
        np.random.default_rng(0).uniform(low, high, (10**6, 5)).T
    )
    start = time.perf_counter()
    weldsif.atlas_mk(
        "t",
        "bending",
        depth,
        thickness=20,
        attachment=attachment,
        leg=leg,
        angle=angle,
        radius=radius,
    )
    print(f"a million atlas look-ups, each of another joint: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        against_peers(Path(scratch))
        scaling(Path(scratch))
    weldsif.from_atlas(weldsif.TJoint(thickness=1, attachment=1, leg=1, angle=45))  # load it first
    look_ups()
