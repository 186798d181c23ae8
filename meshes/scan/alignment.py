"""How far the two plates of a scan are out of line."""

import math
from dataclasses import dataclass

import numpy as np

from ..curves import Points
from .frame import Frame
from .points import CleanScan
from .toes import ScannedToe

_CLEAR_OF_TOE, _REACH = 0.25, 3.0  # T; further out, a plate's bow would count as a kink
_FEWEST = 4


@dataclass(frozen=True)
class Alignment:
    """Of the scanned face, with standard errors from the noise."""

    offset: float
    """mm by which the plate at high x stands above the other, midway between the toes."""
    angle: float
    """Degrees; positive if the face is hollow, so that tension adds to the stress on it."""
    offset_error: float
    angle_error: float


def alignment(scan: CleanScan, toes: tuple[ScannedToe, ...], thickness: float) -> Alignment | None:
    """None unless the scan shows enough of both plates."""
    if len(toes) < 2:
        return None
    middle, lines = np.array((toes[0].position + toes[1].position) / 2), []
    for toe in toes:
        points = toe.frame.from_plate(scan.points)
        back = toe.fit.position.real - points.real
        clear = min(_CLEAR_OF_TOE * thickness, back[0] / 3)
        before_weld = np.logical_and.accumulate(back > clear)
        plate = points[before_weld & (back < _REACH * thickness)]
        if len(plate) < _FEWEST:
            return None
        lines.append(_line(toe.frame.along(plate), toe.frame.to_scan(plate), middle))
    (one, two), errors = np.array(lines)[:, :2], scan.noise * np.hypot(*np.array(lines)[:, 2:])
    offset, angle = two - one
    return Alignment(float(offset), math.degrees(angle), float(errors[0]), math.degrees(errors[1]))


def _line(frame: Frame, plate: Points, middle: Points) -> tuple[float, ...]:
    """Its height above `middle` and its tilt; then the error of each, for unit noise."""
    x, centre = frame.to_level(plate).real, complex(frame.to_level(middle))
    slope_error = 1 / math.sqrt(len(x) * x.var())
    height_error = math.hypot(1 / math.sqrt(len(x)), slope_error * (centre.real - x.mean()))
    return -centre.imag, frame.tilt, height_error, slope_error
