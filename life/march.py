"""Semi-ellipses marched side by side, each with steps of its own, at a cost that is free of N.

A crack's state is ln a, ln c and N. The march is in s = ln a + ln c, so either tip may stand still.
Steps are Dormand and Prince's. They fail where a tip slides along its threshold, starting and
stopping without end, or creeps up to a depth where it shuts. There the step is an implicit one.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import RK45

from ..calibration.splines import Floats
from .growth import STOPS

Indices: TypeAlias = NDArray[np.intp]
Speeds: TypeAlias = Callable[[Floats, Floats, Indices], tuple[Floats, Indices]]
"""From a, a/c and which cracks these are, to d(ln a)/dN and d(ln c)/dN, and each one's stop."""

_TOLERANCE, _IMPLICIT_TOLERANCE = 1e-5, 5e-5
_LEAST, _LEAST_IMPLICIT = 0.02, 1e-4  # steps
_NARROWEST = 1e-6  # how closely a stop is located
_STAGES = np.vstack([np.pad(RK45.A, [(0, 0), (0, 1)]), RK45.B])[1:]
_SHARES = np.linspace(0, 1, 17)


def march(
    speeds: Speeds, depth: Floats, aspect: Floats, last: float, steps: list[Floats] | None = None
) -> tuple[Floats, Indices]:
    """Each crack's last state, and its stop: 0 if it reached the depth `last`.

    For one crack, `steps` is given each step's two ends and its change at the slope of each.
    """

    def speeds_at(state: Floats, which: Indices) -> tuple[Floats, Indices]:
        depth = np.minimum(np.exp(state[0]), last)
        return speeds(depth, depth * np.exp(-state[1]), which)

    count, goal = len(depth), math.log(last)
    state = np.array([np.log(depth), np.log(depth / aspect), np.zeros(count)])
    speed, stop = speeds_at(state, np.arange(count))
    step, stride = np.full(count, 0.3), np.full(count, _LEAST / 2)

    while len(live := np.flatnonzero((stop == 0) & (state[0] < goal - 1e-9))):
        for method, size, which in (
            (_explicit, step, live[step[live] >= _LEAST]),
            (_implicit, stride, live[step[live] < _LEAST]),
        ):
            if not len(which):
                continue
            start, to_go = state[:, which], goal - state[0, which]
            end, new_speed, met, miss, taken = method(
                speeds_at, which, start, speed[:, which], size[which], to_go
            )
            is_sound = (met == 0) & ((miss <= 1) | (size[which] <= _LEAST_IMPLICIT))
            if steps is not None and is_sound[0]:
                ends = (_slope(each[:, 0], 1.0) for each in (speed, new_speed))
                length = (end - start)[:2].sum()
                steps.append(np.array([start[:, 0], end[:, 0], *(length * each for each in ends)]))
            state[:, which[is_sound]] = end[:, is_sound]
            speed[:, which[is_sound]] = new_speed[:, is_sound]
            stop[which] = np.where(taken < _NARROWEST, met, 0)
            if method is _explicit:
                gain = np.clip(0.9 * np.maximum(miss, 1e-9) ** -0.2, 0.2, 4)
                step[which] = np.minimum(taken * np.where(met > 0, 0.4, gain), 1.5)
            else:
                gain = np.clip(0.9 * np.maximum(miss, 1e-9) ** -0.5, 0.2, 2)
                stride[which] = np.minimum(taken * np.where(met > 0, 0.4, gain), 0.1)
                step[which] = np.where(is_sound & (taken > _LEAST / 4), _LEAST + taken, 0)
    return state, stop


def _slope(speed: Floats, weight: Floats | float) -> Floats:
    """The state's, against ln a + weight × ln c."""
    along = np.maximum(speed[0] + weight * speed[1], 1e-200)
    return np.array([speed[0] / along, speed[1] / along, 1 / along])


_Trial: TypeAlias = tuple[Floats, Floats, Indices, Floats, Floats]
"""The state and the speeds reached, any stop met, the error over its tolerance, and the step."""
_SpeedsAt: TypeAlias = Callable[[Floats, Indices], tuple[Floats, Indices]]


def _explicit(
    speeds_at: _SpeedsAt, which: Indices, start: Floats, speed: Floats, step: Floats, to_go: Floats
) -> _Trial:
    # The last step is in ln a alone, so that it ends on the last depth.
    share = _slope(speed, 1.0)[0]
    lands = 1.1 * step * share >= to_go
    weight, size = np.where(lands, 0.0, 1.0), np.where(lands, to_go, step)
    slopes, met = np.zeros((7, *start.shape)), np.zeros(len(which), dtype=np.intp)
    slopes[0] = _slope(speed, weight)
    flat = slopes.reshape(7, -1)
    for stage, row in enumerate(_STAGES, start=1):
        end = start + size * (row @ flat[:6]).reshape(start.shape)
        # A stage of a step that is far too long may lie anywhere.
        speed, stop = speeds_at(np.minimum(np.maximum(end, start), start + 2), which)
        slopes[stage], met = _slope(speed, weight), np.where(met > 0, met, stop)
    errors = size * np.abs(RK45.E @ flat).reshape(start.shape)
    errors[2] /= start[2] + slopes[0, 2]
    miss = np.where(end[0] - start[0] > to_go + 1e-9, 10.0, errors.max(axis=0) / _TOLERANCE)
    taken = np.where(lands, np.minimum(step, to_go / np.maximum(share, 1e-200)), step)
    return np.maximum(end, start), speed, met, miss, taken


def _implicit(
    speeds_at: _SpeedsAt, which: Indices, start: Floats, speed: Floats, step: Floats, to_go: Floats
) -> _Trial:
    """Search for the depth's share of the step that the speeds at its end would give.

    Where they jump, no share does, and they are mixed as a sliding tip mixes them (Filippov).
    """
    before, each = _slope(speed, 1.0), np.arange(len(which))
    step = np.minimum(step, to_go / np.maximum(before[0], 0.01) + 1e-8)
    low, width = np.zeros(len(which)), 1.0
    for _ in range(3):
        shares = low + width * _SHARES[:, None]
        ends = start[:2, None] + step * np.array([shares, 1 - shares])
        found, stops = speeds_at(ends.reshape(2, -1), np.tile(which, len(_SHARES)))
        found, stops = found.reshape(ends.shape), stops.reshape(shares.shape)
        excess = np.minimum(found[0], 1e100) * (1 - shares) - np.minimum(found[1], 1e100) * shares
        excess[-1] = np.minimum(excess[-1], 0)
        after = np.maximum(np.argmax(excess <= 0, axis=0), 1)
        low, width = shares[after - 1, each], width / (len(_SHARES) - 1)
    over, under = np.maximum(excess[after - 1, each], 0), excess[after, each]
    mix = over / np.maximum(over - under, 1e-300)
    speed = (1 - mix) * found[:, after - 1, each] + mix * found[:, after, each]
    share, slope = low + mix * width, _slope(speed, 1.0)
    met = stops[after - 1, each]
    met = np.where((met == 0) & (speed.sum(axis=0) <= 0), STOPS.index("arrest"), met)
    mean = (share + before[0]) / 2
    change = step * np.array([mean, 1 - mean, np.sqrt(before[2]) * np.sqrt(slope[2])])
    drift = np.maximum(np.abs(share - before[0]), np.abs(np.log(slope[2] / before[2])) / 100)
    return start + change, speed, met, step * drift / 2 / _IMPLICIT_TOLERANCE, step
