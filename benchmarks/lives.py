"""Speed of a life: against the number of cycles, against py_fatigue, and for a long history."""

import contextlib
import io
import math
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import py_fatigue
from py_fatigue.damage.crack_growth import get_crack_growth
from timing import timed

import weldsif

C, M, FIRST, LAST = 5.21e-13, 3, 0.5, 13.0  # mm/cycle and N/mm^1.5; mm
LAW = weldsif.Paris(C=C, m=M, units="mm")
JOINT = {"thickness": 26, "attachment": 26, "leg": 16, "angle": 45}
LAWS = {
    "BS 7910's law": 'name = "bs7910"\nenvironment = "air"\ncurve = "mean"',
    "a law that depends on R": f'name = "paris"\nC = {C}\nm = 3\nunits = "mm"\nthreshold = 63\n'
    'ratio_correction = { name = "kujawski" }',
}


def best_of(count: int, work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=count))


def life(geometry, stress: float) -> float:
    loading = weldsif.ConstantAmplitude(membrane=stress)
    return (
        weldsif.Assessment(geometry, LAW, loading, initial_depth=FIRST, final_depth=LAST)
        .life()
        .cycles
    )


def against_cycles() -> None:
    joint = weldsif.from_atlas(weldsif.TJoint(**JOINT))
    for stress in (500, 100, 5):
        seconds = best_of(50, lambda stress=stress: life(joint, stress))
        print(f"{life(joint, stress):9.3g} cycles: {1000 * seconds:.2f} ms")


def against_py_fatigue() -> None:
    """Its only open geometry has Y = 1, and it stops at a critical ΔK."""
    stress = (2 * (FIRST**-0.5 - LAST**-0.5) / C / 700_000) ** (1 / 3) / math.sqrt(math.pi)
    curve = py_fatigue.ParisCurve(slope=M, intercept=C, critical=stress * math.sqrt(math.pi * LAST))
    count = 710_000
    cycles = py_fatigue.CycleCount(np.ones(count), np.full(count, stress), np.zeros(count))

    def theirs() -> float:
        crack = py_fatigue.geometry.InfiniteSurface(initial_depth=FIRST)
        with contextlib.redirect_stdout(io.StringIO()):
            return get_crack_growth(cycles, curve, crack).final_cycles

    table = weldsif.YTable(26, {"membrane": (np.array([0.001, 0.8]), np.ones(2))})
    lives = theirs(), life(table, stress)  # the first call compiles theirs
    slow, fast = best_of(5, theirs), best_of(50, lambda: life(table, stress))
    print(f"py_fatigue {lives[0]:.0f} cycles in {slow:.3f} s; weldsif {lives[1]:.0f} in ", end="")
    print(f"{1000 * fast:.2f} ms: {slow / fast:.0f} x")


def long_history(folder: Path) -> None:
    """White noise, in which two samples of three are reversals."""
    np.savetxt(folder / "gauge.csv", np.random.default_rng(0).normal(10, 15, 10**7), fmt="%.4f")
    joint = "".join(f"{key} = {value}\n" for key, value in JOINT.items())
    for name, law in LAWS.items():
        (folder / "case.toml").write_text(
            f'[joint]\ntype = "t"\n{joint}[life]\ntable = "atlas"\ninitial_depth = {FIRST}\n'
            f'final_depth = {LAST}\n[life.stress]\nhistory = "gauge.csv"\nload = "membrane"\n'
            f"[life.law]\n{law}\n"
        )
        seconds, peak = timed("-m", "weldsif", "run", folder / "case.toml", "-o", folder / "out")
        print(f"ten million samples, file to report, {name}: {seconds:.0f} s, {peak:.0f} MB")


def random_lives() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(__file__).parents[1] / "examples/reliability.toml"
        seconds, _ = timed("-m", "weldsif", "run", case, "-o", scratch, "--no-report")
    print(f"100,000 lives of random joints, the whole process: {seconds:.1f} s")


if __name__ == "__main__":
    random_lives()
    against_cycles()
    against_py_fatigue()
    with tempfile.TemporaryDirectory() as scratch:
        long_history(Path(scratch))
