"""Where a weld's flank meets the plate: sharp, rounded by an arc, or cut by a groove."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

from .curves import Arc
from .outline import OVERHANG

SHARP = 1e-5
"""A radius below this, in T, is meshed as sharp; that moves Mk at a/T = 0.001 by under 0.1 %."""

_FLANK_USED = 0.999  # an arc that took the whole flank would leave a sliver


@dataclass(frozen=True)
class Toe:
    """The surface from the plate's left end to the top of the flank, split at the crack."""

    before: tuple[Arc, ...]
    after: tuple[Arc, ...]
    zone: tuple[float, float]
    radius: float


def toe_angle(flank: Arc) -> float:
    return cmath.phase(flank.end - flank.start) - flank.turn / 2


def largest_radius(flank: Arc) -> float:
    """Of an arc that is tangent both to the plate and to the flank."""
    return _tangent_radius(flank, _FLANK_USED)


def rounded_toe(flank: Arc, radius: float) -> Toe:
    """The flank starts on the plate, y = 0; the crack starts where the arc leaves the plate."""
    if radius < SHARP:
        return Toe(_plate_up_to(flank.start), (flank,), (flank.start.real,) * 2, 0.0)
    used = _root(lambda s: _tangent_radius(flank, s) - radius, 0.0, 1.0)
    turn = toe_angle(flank) + used * flank.turn
    rest = flank.part(used, 1)
    mouth = complex(rest.start.real - radius * math.sin(turn))
    # Along a concave flank the stress may go on rising past the arc's end.
    zone = (mouth.real - radius, complex(rest.at(0.3 if flank.turn > 0 else 0)).real)
    return Toe(_plate_up_to(mouth), (Arc(mouth, rest.start, turn), rest), zone, radius)


def grooved_toe(toe: Toe, bottom: complex, radius: float) -> Toe:
    """Sink a round-nosed cutter straight down until its nose is at `bottom`."""
    centre = bottom + 1j * radius
    plate = Arc(complex(min(toe.after[0].start.real, bottom.real) - 2 * radius), toe.after[0].start)
    surface = (plate, *toe.after)

    def point(position: float) -> complex:
        index = min(int(position), len(surface) - 1)
        return complex(surface[index].at(position - index))

    def clearance(position: float) -> float:
        offset = point(position) - centre
        return abs(complex(offset.real, min(offset.imag, 0.0))) - radius

    if clearance(len(surface)) <= 0.01 * radius:
        raise ValueError("the groove would cut away the whole flank: reduce groove_radius")
    middle = _root(lambda position: point(position).real - bottom.real, 0, len(surface))
    entry, leave = _root(clearance, 0, middle), _root(clearance, middle, len(surface))

    def wall(rim: complex) -> tuple[Arc, ...]:
        """From the bottom of the groove up to its rim."""
        side = math.copysign(1, rim.real - bottom.real)
        if rim.imag < centre.imag + SHARP:
            return (Arc(bottom, rim, cmath.phase((rim - centre) / (bottom - centre))),)
        shoulder = centre + side * radius
        return Arc(bottom, shoulder, side * math.pi / 2), Arc(shoulder, rim)

    kept_before = (surface[1].part(0, entry - 1),) if entry > 1 + SHARP else ()
    rim = point(entry)
    plate_end = kept_before[0].start if kept_before else rim
    down = tuple(curve.reversed() for curve in reversed(wall(rim)))
    kept_after = (surface[int(leave)].part(leave % 1, 1), *surface[int(leave) + 1 :])
    return Toe(
        before=(*_plate_up_to(plate_end), *kept_before, *down),
        after=(*wall(point(leave)), *kept_after),
        zone=(rim.real, point(leave).real),
        radius=radius,
    )


def _plate_up_to(point: complex) -> tuple[Arc, ...]:
    return (Arc(complex(point.real - OVERHANG), point),)


def _tangent_radius(flank: Arc, fraction: float) -> float:
    """Of the circle that rests on the plate and touches the flank at `fraction` of its length."""
    slope = toe_angle(flank) + fraction * flank.turn
    return complex(flank.at(fraction)).imag / (2 * math.sin(slope / 2) ** 2 + 1e-300)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """By bisection: importing scipy.optimize would take a worker longer than solving a joint."""
    low_is_positive = function(low) > 0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) > 0) == low_is_positive else (low, middle)
    return (low + high) / 2
