"""N = ∫ da / (da/dN), at a cost that does not depend on N.

Where a rule fixes the crack's shape this is a quadrature, done for all depths at once. Where the
shape is free, it is found step by step along with N.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..calibration.splines import Floats
from .growth import STOPS, Growth

_TOLERANCE = 2e-6
_NARROWEST = 1e-7  # in ln a: how closely a jump or a stop is located
_PANELS = 48
_QUARTERS = np.linspace(0, 1, 5)
_BOOLE, _SIMPSON = np.array([7, 32, 12, 32, 7]) / 90, np.array([1, 4, 2, 4, 1]) / 12


@dataclass(frozen=True)
class Path:
    depth: Floats
    aspect: Floats
    cycles: Floats
    stop: str
    """Empty if the crack went all the way."""


def along_forced_shape(
    growth: Growth, aspect_at: Callable[[Floats], Floats], first: float, last: float
) -> Path:
    """Panels in ln a are quartered until each is smooth, or has a jump or a stop pinned down."""

    def sample(starts: Floats, widths: Floats) -> Floats:
        """A row for each panel: its start, width, cycles, error and stop."""
        depth = np.clip(np.exp(starts[:, None] + widths[:, None] * _QUARTERS), first, last).ravel()
        front = growth.front(depth, aspect_at(depth))
        rate = growth.rate(front)
        stops = growth.stops(front, rate).reshape(-1, 5)
        integrand = (depth / np.maximum(rate, 1e-200)).reshape(-1, 5)
        cycles, cruder = widths * (integrand @ _BOOLE), widths * (integrand @ _SIMPSON)
        first_stop = stops[np.arange(len(stops)), np.argmax(stops > 0, axis=1)]
        return np.column_stack([starts, widths, cycles, np.abs(cycles - cruder), first_stop])

    edges = np.linspace(math.log(first), math.log(last), _PANELS + 1)
    panels = sample(edges[:-1], np.diff(edges))
    while True:
        if panels[:, 4].any():
            panels = panels[: np.argmax(panels[:, 4] > 0) + 1]
        starts, widths, cycles, errors, stops = panels.T
        rough = (stops > 0) | (errors > _TOLERANCE * cycles[stops == 0].sum())
        if not (rough := rough & (widths > _NARROWEST)).any():
            break
        finer = starts[rough, None] + widths[rough, None] * _QUARTERS[:-1]
        panels = np.vstack([panels[~rough], sample(finer.ravel(), np.repeat(widths[rough] / 4, 4))])
        panels = panels[np.argsort(panels[:, 0])]

    end = [] if stops[-1] else [last]
    depth = np.array([first, *np.exp(starts[1:]), *end])
    totals = np.concatenate([[0], np.cumsum(cycles[stops == 0])])
    return Path(depth, aspect_at(depth), totals, STOPS[int(stops[-1])])


def along_free_shape(growth: Growth, aspect: float, first: float, last: float) -> Path:
    """Bogacki and Shampine's Runge-Kutta pair, in s = ln a + ln c: either tip may stand still."""

    def slope(state: Floats) -> tuple[Floats, int]:
        depth, length = np.array([min(math.exp(state[0]), last)]), math.exp(state[1])
        front = growth.front(depth, depth / length)
        down = growth.rate(front) / depth
        along = growth.rate(front, point=1) / length if front.aspect[0] else np.zeros(1)
        stop = int(growth.stops(front, down + along)[0])
        return np.array([down[0], along[0], 1.0]) / max((down + along)[0], 1e-200), stop

    states = [np.array([math.log(first), math.log(first / aspect), 0.0])]
    (k1, stop), step = slope(states[0]), 0.01
    while not stop and (to_go := math.log(last) - states[-1][0]) > _NARROWEST:
        state, step = states[-1], min(step, 0.1, to_go / max(k1[0], 1e-9))
        k2, stop2 = slope(state + step / 2 * k1)
        k3, stop3 = slope(state + 3 * step / 4 * k2)
        reached = state + step * (2 * k1 + 3 * k2 + 4 * k3) / 9
        k4, stop4 = slope(reached)
        if (met := stop2 or stop3 or stop4) or reached[0] > math.log(last) + _NARROWEST:
            if step < _NARROWEST:
                stop = met
            step /= 2
            continue
        miss = step * np.abs(-5 * k1 / 72 + k2 / 12 + k3 / 9 - k4 / 8) / [1, 1, reached[2] + k1[2]]
        # A tip at its threshold may start and stop for ever; a least step averages over that.
        if miss.max() < _TOLERANCE or step <= 5e-4:
            states.append(reached)
            k1 = k4
        step = max(5e-4, step * min(3, 0.85 * (_TOLERANCE / (miss.max() + 1e-30)) ** (1 / 3)))
    log_depth, log_length, cycles = np.array(states).T
    depth = np.array([first, *np.exp(log_depth[1:])])
    depth[-1] = depth[-1] if stop else last
    return Path(depth, np.exp(log_depth - log_length), cycles, STOPS[stop])
