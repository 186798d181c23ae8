"""The ideal toe that is fitted to a scan: a plate, an arc, and a flank that may be curved."""

from dataclasses import dataclass

import numpy as np

from ..curves import Floats, Points


@dataclass(frozen=True)
class ToeShape:
    """Distance along it, s, is 0 where the arc leaves the plate."""

    x: float
    y: float
    radius: float
    angle: float
    curvature: float
    """Of the flank; positive when concave."""

    @property
    def arc_length(self) -> float:
        return self.radius * self.angle

    def at(self, s: Floats) -> Points:
        on_arc = np.clip(s, 0, self.arc_length)
        turn = on_arc / self.radius if self.radius else np.zeros_like(s)
        on_flank = np.maximum(s - self.arc_length, 0)
        flank = np.exp(1j * self.angle) * _bent(on_flank, self.curvature * on_flank)
        return np.asarray(complex(self.x, self.y) + np.minimum(s, 0) + _bent(on_arc, turn) + flank)

    def project(self, points: Points) -> tuple[Floats, Floats]:
        """For each point, s at its nearest place on the shape, and its height above that."""
        local = points - complex(self.x, self.y)
        turn = np.clip(np.angle(1j * local + self.radius), 0, self.angle)
        arc_end = self.at(np.array([self.arc_length]))
        beyond = (points - arc_end) * np.exp(-1j * self.angle)
        bend = self.curvature or 1e-12
        on_flank = np.maximum(np.angle(1 + 1j * bend * beyond) / bend, 0)

        s = np.array([np.minimum(local.real, 0), self.radius * turn, self.arc_length + on_flank])
        slopes = np.array([np.zeros_like(turn), turn, self.angle + bend * on_flank])
        offsets = (points - self.at(s)) * np.exp(-1j * slopes)
        nearest = np.argmin(np.abs(offsets), axis=0), np.arange(len(points))
        return s[nearest], np.copysign(np.abs(offsets[nearest]), offsets[nearest].imag)


def _bent(length: Floats, turn: Floats) -> Points:
    """The chord of an arc that sets off along x."""
    return np.asarray(length * np.sinc(turn / (2 * np.pi)) * np.exp(0.5j * turn))
