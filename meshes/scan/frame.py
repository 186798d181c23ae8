"""The plate at the ends of a scan, and the frame in which it is level."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import label

from ..curves import Floats, Points, distances_along
from .points import CleanScan, place, robust_deviation, steadied

_STEEPEST_PLATE = math.radians(35)
_LARGEST_KINK = math.radians(8)  # between two plates; any more, and one of them is a flank
_SAMPLES = 4000


@dataclass(frozen=True)
class Frame:
    """Puts one end's plate on y = 0, with the weld above it and to its right."""

    origin: complex
    direction: complex
    mirrored: bool

    def to_level(self, points: Points) -> Points:
        return (self._mirror(points) - self.origin) / self.direction

    def to_scan(self, points: Points) -> Points:
        return self._mirror(points * self.direction + self.origin)

    @property
    def tilt(self) -> float:
        """Of the plate in the scan, radians anticlockwise."""
        return cmath.phase(self.direction) * (-1 if self.mirrored else 1)

    def _mirror(self, points: Points) -> Points:
        return -np.conj(points) if self.mirrored else points


def find_plates(scan: CleanScan, thickness: float) -> list[Frame]:
    """A frame for each end that is plate: one or two, the left end's first."""
    steady = steadied(scan.points, scan.noise)
    along = distances_along(steady)
    even = np.interp(np.linspace(0, along[-1], _SAMPLES), along, steady)
    extent = f"from {place(even[0])} to {place(even[-1])}"
    if not 0.1 <= along[-1] / thickness <= 500:
        fault = "short" if along[-1] < thickness else "long"
        raise ValueError(
            f"the profile is too {fault} for a plate {thickness:g} mm thick: it runs {extent}. "
            "Is its unit right?"
        )
    relief = float(
        np.abs(((even - even[0]) * np.exp(-1j * cmath.phase(even[-1] - even[0]))).imag).max()
    )
    if relief < max(6 * scan.noise, 1e-3 * thickness):
        raise ValueError(f"the profile is flat {extent}: there is no weld on it")

    tolerance = max(2.5 * scan.noise, min(0.1 * relief, 0.02 * thickness))
    ends = [_straight_end(even, tolerance, mirrored) for mirrored in (False, True)]
    plates = [
        _levelled_at_toe(end, even, thickness)
        for end in ends
        if abs(end.tilt) < _STEEPEST_PLATE and _rises(end.to_level(even).imag, tolerance)
    ]
    if not plates:
        raise ValueError(
            f"no weld rises from a plate at either end of the profile, which runs {extent}. "
            "If its heights point into the metal, set flip = true"
        )
    if len(plates) == 2 and abs(plates[0].tilt - plates[1].tilt) > _LARGEST_KINK:
        return [min(plates, key=lambda end: abs(end.tilt))]
    return plates


def weld_top(heights: Floats, along: Floats) -> int:
    """The highest point of the bulkiest rise, which a ball of spatter is not, however tall."""
    rises, _ = label(heights > heights.max() / 4)
    bulk = np.bincount(rises, np.maximum(heights, 0) * np.gradient(along))
    bulk[[0, rises[0]]] = 0  # nor is a bowed plate's far end
    return int(np.argmax(np.where(rises == np.argmax(bulk), heights, -np.inf)))


def last_below(heights: Floats, level: float) -> int:
    return int(np.flatnonzero(heights < level).max(initial=0))


def _levelled_at_toe(frame: Frame, even: Points, thickness: float) -> Frame:
    """A long plate is seldom straight, and what counts is its line next to the weld."""
    points = frame.to_level(even)[:: -1 if frame.mirrored else 1]
    top = weld_top(points.imag, distances_along(points))
    step = 1 + int(0.05 * thickness / abs(points[1] - points[0]))
    slopes = np.abs(np.angle(points[step:top] - points[: max(top - step, 0)]))
    is_plate = (slopes < math.radians(4)) & (points.imag[step:top] < points.imag[top] / 3)
    rising = step + int(np.flatnonzero(is_plate).max(initial=0))
    short_of_toe = (points.real[rising] - points.real[:rising]) / thickness
    if short_of_toe.max(initial=0) < 1.5:
        return frame
    origin, direction = _line_through(
        points[:rising][(short_of_toe > 0.25) & (short_of_toe < 1.25)]
    )
    return Frame(
        frame.origin + frame.direction * origin, frame.direction * direction, frame.mirrored
    )


def _rises(heights: Floats, tolerance: float) -> bool:
    return bool(heights.max() > max(2 * tolerance, -0.5 * heights.min()))


def _straight_end(even: Points, tolerance: float, mirrored: bool) -> Frame:
    """The line through the longest stretch from one end that stays straight within `tolerance`."""
    points = -np.conj(even[::-1]) if mirrored else even
    # The principal axis of each leading stretch, from running sums.
    offsets, counts = points - points[0], np.arange(1, len(points) + 1)
    centres = np.cumsum(offsets) / counts
    axes = np.exp(0.5j * np.angle(np.cumsum(offsets**2) / counts - centres**2))
    strays = np.abs(((offsets - centres) / axes).imag) > tolerance
    stretch = points[: max(int(np.argmax(strays)) if strays.any() else len(points), 4)]

    return Frame(*_line_through(stretch), mirrored)


def _line_through(stretch: Points) -> tuple[complex, complex]:
    """A point and a direction. Part may be toe, so start from a median slope, and trim."""
    half = len(stretch) // 2
    chords = stretch[half // 2 : half // 2 + half] - stretch[:half]
    direction = cmath.exp(1j * float(np.median(np.angle(chords))))
    origin = complex(stretch[0])
    for _ in range(4):
        heights = ((stretch - origin) / direction).imag
        heights -= np.median(heights)
        kept = stretch[np.abs(heights) <= 3 * robust_deviation(heights) + 1e-12]
        origin = complex(kept.mean())
        direction *= cmath.exp(0.5j * cmath.phase((((kept - origin) / direction) ** 2).sum()))
    return origin, direction
