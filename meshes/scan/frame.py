"""The frame in which a scan's plate is level."""

import cmath
from dataclasses import dataclass

import numpy as np

from ..curves import Points
from .points import robust_deviation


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

    def from_plate(self, points: Points) -> Points:
        """Levelled, and in order from this frame's plate towards the weld."""
        return self.to_level(points)[:: -1 if self.mirrored else 1]

    def along(self, plate: Points) -> "Frame":
        """Levelled anew, by points that are given in this frame."""
        origin, direction = line_through(plate)
        return Frame(
            self.origin + self.direction * origin, self.direction * direction, self.mirrored
        )

    @property
    def tilt(self) -> float:
        """Of the plate in the scan, radians anticlockwise."""
        return cmath.phase(self.direction) * (-1 if self.mirrored else 1)

    def _mirror(self, points: Points) -> Points:
        return -np.conj(points) if self.mirrored else points


def line_through(stretch: Points) -> tuple[complex, complex]:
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
