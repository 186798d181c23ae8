"""The ideal toe that lies nearest to some points, and how well they fix it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..curves import Floats, Points
from .toe_shape import ToeShape

_MOST_FITTED = 1500
_ANGLES = (0.01, math.pi / 2)
_FINEST_ANGLE = math.radians(0.02)


class ShapeFit(NamedTuple):
    shape: ToeShape
    cost: float
    """The sum of the squared misses."""
    radius_error: float | None


def fit_shape(
    points: Points, guess: ToeShape, reach: float, *, hold_angle: bool = False
) -> ShapeFit:
    """Least squares across the surface. A guess that is sharp stays sharp."""
    sample = _thinned(points)
    limits = {  # lowest, highest, typical size
        "x": (-np.inf, np.inf, reach),
        "y": (-np.inf, np.inf, reach),
        **({} if hold_angle else {"angle": (*_ANGLES, 1)}),
        "curvature": (-2 / reach, 1 / reach, 1 / reach),
        **({"radius": (0, np.inf, 5 * reach)} if guess.radius else {}),
    }

    def shape(values: Floats) -> ToeShape:
        return replace(guess, **dict(zip(limits, values.tolist(), strict=True)))

    def misses(values: Floats) -> Floats:
        return shape(values).project(sample)[1]

    lowest, highest, sizes = np.array(list(limits.values())).T
    fit = least_squares(
        misses,
        [getattr(guess, name) for name in limits],
        bounds=(lowest, highest),
        x_scale=sizes,
        max_nfev=40,
    )
    slopes = np.asarray(fit.jac, dtype=np.float64)
    variance = np.linalg.pinv(slopes.T @ slopes)[-1, -1] * 2 * fit.cost / len(sample)
    return ShapeFit(shape(fit.x), 2 * fit.cost, math.sqrt(abs(variance)) if guess.radius else None)


def angle_error(points: Points, best: ToeShape, reach: float, noise: float) -> float:
    """A third of the furthest that the angle can be forced before the fit is 3 σ worse.

    That is the standard error where the fit is linear. Unlike the Jacobian, it also sees when a
    longer arc or a bent flank would explain the points as well.
    """
    s, misses = best.project(_thinned(points))
    cost = float(misses @ misses)
    variance = max(noise**2, cost / max(len(misses) - 5, 1))
    # Misses that follow their neighbours, as on a wavy surface, count as fewer.
    likeness = float(np.clip(misses[1:] @ misses[:-1] / (cost or 1), 0, 0.95))
    allowed = 9 * variance * (1 + likeness) / (1 - likeness)
    corner = best.x + best.radius * math.tan(best.angle / 2)

    def worsening(angle: float) -> float:
        radius = max(best.radius, 0.05 * reach)
        guess = replace(best, x=corner - radius * math.tan(angle / 2), radius=radius, angle=angle)
        return fit_shape(points, guess, reach, hold_angle=True).cost - cost

    # Start from what a straight flank would allow, which is too little.
    flank = s[s > 0]
    spread = float(np.var(flank)) * len(flank) if len(flank) > 1 else reach**2
    shift = max(3 * math.sqrt(allowed / spread), _FINEST_ANGLE)
    furthest = 0.0
    for side, limit in zip((-1, 1), _ANGLES, strict=True):
        room, worse = abs(limit - best.angle), allowed
        while shift < room and (worse := worsening(best.angle + side * shift)) < 0.8 * allowed:
            shift *= math.sqrt(allowed / max(worse, allowed / 4))
        # Between the last step and the best fit, the cost is taken as a parabola.
        found = shift * max(math.sqrt(allowed / worse), 0.5) if shift < room else room
        shift = furthest = max(furthest, found, _FINEST_ANGLE)
    return furthest / 3


def _thinned(points: Points) -> Points:
    return points[:: 1 + len(points) // _MOST_FITTED]
