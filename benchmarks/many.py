"""Many cracks: the time of one weld against its count of flaws, and of samples on two cores."""

import time
import timeit
from dataclasses import replace

import weldsif

JOINT = weldsif.TJoint(thickness=26, attachment=26, leg=16, angle=45)
CASE = weldsif.Assessment(
    weldsif.from_atlas(JOINT, semi_elliptical=True),
    weldsif.Paris(C=5.36e-12, m=3, units="m"),
    weldsif.ConstantAmplitude(bending=150),
    initial_depth=0.5,
    final_depth=13,
    crack=weldsif.Many(sites=50),
    plate_width=203,
)

if __name__ == "__main__":
    for sites in (50, 200, 800):
        weld = replace(CASE, crack=weldsif.Many(sites=sites), plate_width=203 * sites / 50)
        print(f"{sites} flaws: {min(timeit.repeat(weld.life, number=1, repeat=2)):.2f} s")
    for jobs in (1, 2):
        start = time.perf_counter()
        weldsif.MonteCarlo(CASE, {}).run(50, jobs=jobs)
        print(f"50 samples of 50 flaws, with {jobs} jobs: {time.perf_counter() - start:.1f} s")
