"""The toes of a scan: each levelled, fitted, and kept if the scan shows enough of it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .frame import Frame
from .plates import find_plates
from .points import CleanScan, clean, place
from .toe_fit import FittedToe, fit_toe, tilt_error

_LEAST_PLATE = 0.1  # T
_FINEST_TILT = math.radians(0.1)


@dataclass(frozen=True)
class ScannedToe:
    number: int
    """1 at the low-x end of the scan, 2 at the high-x end."""
    frame: Frame
    fit: FittedToe
    is_plate_certain: bool
    """False if the plate and the flank could be each other."""

    @property
    def position(self) -> complex:
        """In the scan's own coordinates, mm."""
        return complex(self.frame.to_scan(np.array(self.fit.position)))


@lru_cache(maxsize=2)  # a sweep asks again for each value of its other keys
def find_toes(
    points: tuple[complex, ...], thickness: float
) -> tuple[CleanScan, tuple[ScannedToe, ...]]:
    scan = clean(np.array(points, dtype=complex))
    plates = find_plates(scan, thickness)
    toes = [
        ScannedToe(
            1 + frame.mirrored, *_fitted(scan, frame, plates.crown, thickness), plates.is_certain
        )
        for frame in plates.frames
    ]

    def plate_needed(toe: ScannedToe) -> float:
        return max(_LEAST_PLATE * thickness, toe.fit.radius * toe.fit.angle / 2)

    levelled = tuple(toe for toe in toes if -toe.fit.s.min() >= plate_needed(toe))
    if not levelled:
        raise ValueError(
            f"the profile is too short: levelling needs {plate_needed(toes[0]):.3g} mm of plate "
            f"before the toe near {place(toes[0].position)}"
        )
    return scan, levelled


def _fitted(
    scan: CleanScan, frame: Frame, crown: complex, thickness: float
) -> tuple[Frame, FittedToe]:
    """A short plate's line leans towards the flank, until the toe shows where the plate ends."""

    def fit_in(frame: Frame) -> FittedToe:
        top = complex(frame.to_level(np.array(crown)))
        return fit_toe(frame.from_plate(scan.points), top, scan.noise, thickness)

    fit = fit_in(frame)
    for _ in range(3):
        plate = fit.points[fit.s < 0]
        if len(plate) < 4 or fit.s.min() < -1.5 * thickness:
            break
        better = frame.along(plate)
        if abs(better.tilt - frame.tilt) < max(tilt_error(plate, scan.noise), _FINEST_TILT):
            break
        frame, fit = better, fit_in(better)
    return frame, fit
