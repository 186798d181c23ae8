"""How a weld lies in its cloud: its direction, its plate, and which side the metal is on."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...curves import Floats, Points, as_xy
from ..frame import line_through
from .patches import Patches

_TRIALS = 600
_MOST_TRIED = 4000  # patches, against each trial
_PARALLEL = math.cos(math.radians(20))
_AS_TOLD = math.cos(math.radians(35))
_LEVEL = math.cos(math.radians(5))


@dataclass(frozen=True)
class Pose:
    across: Floats
    along: Floats
    up: Floats
    """Out of the metal."""
    on_plate: Floats
    """A point."""
    has_back: bool
    """Whether the plate's other face was scanned too."""
    doubts: tuple[str, ...]


class _Plate(NamedTuple):
    origin: complex
    direction: complex
    holds: NDArray[np.bool_]
    rival: complex
    """The normal of another line that would nearly do, or else 0."""


def find_pose(patches: Patches, thickness: float, up: Floats | None) -> Pose:
    """`up` is the user's rough direction out of the plate, if any."""
    along = _positive(_direction(patches))
    # Seen along the weld, in complex numbers, a short stretch is one section.
    first, second = np.linalg.svd(along[None])[2][1:]
    view = first + 1j * second
    middle = _middle_stretch(patches, along, thickness)
    points, normals = patches.centres[middle] @ view, patches.normals[middle] @ view
    told = None if up is None else complex(up @ view / np.linalg.norm(up))

    def in_space(value: complex) -> Floats:
        return np.asarray(value.real * first + value.imag * second)

    origin, direction, is_plate, rival = _plate(points, normals, thickness, told, complex(view[2]))
    level = (points - origin) / direction
    back = _other_face(level, normals / direction, is_plate, thickness)
    above, below = _relief(level, is_plate, back, thickness)
    is_even = min(above, below) > max(above, below) / 2
    is_unsure = told is None and (is_even or _is_a_step(level, is_plate, back))
    if is_unsure and abs((view[2] / direction).imag) > _LEVEL:
        side = np.sign((view[2] / direction).imag)  # it was levelled, so z is likely to be up
    else:
        side = np.sign(above - below if told is None else (told / direction).imag) or 1.0
    found = in_space(side * 1j * direction)

    doubts = []
    if told is None and rival and not back:
        doubts.append(
            "The scan has two flat faces that could be the plate. It was taken to be the one that "
            f"faces {as_text(found)}; the other faces {as_text(in_space(rival))}, or the reverse. "
            "If that is wrong, so is Mk: set up to the direction out of the plate."
        )
    if is_unsure:
        doubts.append(
            "The scan does not show which side the metal is on. The welded face was taken to face "
            f"{as_text(found)}. If that is wrong, so is Mk: set up to that, or to its reverse."
        )
    face = origin + 1j * direction * (back if back * side > 0 else 0)
    on_plate = in_space(face) + along * np.median(patches.centres[middle] @ along)
    along, found = _in_the_plate(along, found, patches.normals)
    return Pose(_positive(np.cross(along, found)), along, found, on_plate, bool(back), (*doubts,))


def as_text(vector: Floats) -> str:
    return f"[{', '.join(f'{round(value, 3) + 0.0:.10g}' for value in vector)}]"


def _positive(direction: Floats) -> Floats:
    """Pointing the same way as the file's nearest axis."""
    return np.asarray(direction * np.sign(direction[np.argmax(np.abs(direction))]))


def _direction(patches: Patches) -> Floats:
    """Every normal of a straight weld is square to it, but for those of a solid's cut ends."""
    normals, random = patches.normals, np.random.default_rng(0)
    sample = random.permutation(normals[patches.is_flat])[:_MOST_TRIED]
    trials = np.cross(*random.choice(sample, (2, 4 * _TRIALS)))
    sines = np.linalg.norm(trials, axis=1)
    is_wide = sines > np.quantile(sines, 0.75)
    if sines.max() > 1e-3:
        trials = trials[is_wide] / sines[is_wide, None]
        squares = np.minimum((sample @ trials.T) ** 2, 1)
        direction = trials[np.argmin(np.sqrt(squares * (1 - squares)).sum(axis=0))]
        for _ in range(10):
            weights = np.maximum(1 - (normals @ direction / 0.5) ** 2, 0) ** 2
            spreads, axes = np.linalg.eigh(normals.T * weights @ normals)
            direction = axes[:, 0]
        leans = np.abs(normals @ direction)
        if spreads[0] < 0.5 * spreads[1] and np.median(leans[leans < _PARALLEL]) < 0.25:
            return np.asarray(direction)
    raise ValueError(
        "no straight weld stands out from its surface, which is flat, or curves as much one way "
        "as the other. Crop it to a straight length of one weld, with plate beside it"
    )


def _in_the_plate(along: Floats, up: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """A cap that grows from one end to the other has tipped the direction a little."""
    level = normals[np.abs(normals @ up) >= min(_LEVEL, np.abs(normals @ up).max())]
    tip = math.atan(np.median((level @ along) / (level @ up)))
    return math.cos(tip) * along - math.sin(tip) * up, math.cos(tip) * up + math.sin(tip) * along


def _middle_stretch(patches: Patches, along: Floats, thickness: float) -> NDArray[np.intp]:
    """Short enough that a bowed plate is flat in it."""
    lengthwise = np.flatnonzero(np.abs(patches.normals @ along) < 0.5)
    places = patches.centres[lengthwise] @ along
    offsets = np.abs(places - np.quantile(places, 0.5, method="nearest"))
    reach = max(min(float(np.median(offsets)), 2 * thickness), 3 * patches.size)
    return np.random.default_rng(0).permutation(lengthwise[offsets <= reach])[:_MOST_TRIED]


def _plate(
    points: Points, normals: Points, thickness: float, told: complex | None, z: complex
) -> _Plate:
    """The longest line that ends the section, and has the rest to one side of it.

    `told` and `z` are the user's up and the file's third axis, as seen along the weld.
    """
    starts, ends = np.random.default_rng(0).choice(points, (2, 2 * _TRIALS))
    starts, directions = starts[starts != ends], np.sign(ends - starts)[starts != ends]
    level = (points - starts[:, None]) / directions[:, None]
    relief = np.ptp(np.quantile(level.imag, [0.01, 0.99], axis=1), axis=0).min()
    tolerance = np.clip(relief / 20, thickness / 400, thickness / 40)
    is_on = (np.abs(level.imag) < tolerance) & (
        np.abs((normals / directions[:, None]).imag) > _PARALLEL
    )
    low, high = np.quantile(level.real, [0.03, 0.97], axis=1, keepdims=True)
    held = sum(
        (is_on & end).sum(1) > end.sum(1) / 8 for end in (level.real < low, level.real > high)
    )
    beyond = np.minimum(*((side * level.imag > thickness / 4).mean(axis=1) for side in (1, -1)))
    scores = is_on.sum(axis=1) * np.choose(held, [0.02, 1, 3]) * np.where(beyond < 0.03, 1, 0.1)
    if told is not None:
        scores *= np.abs((told / directions).imag) > _AS_TOLD
    if not scores.any():
        raise ValueError(f"it shows no flat plate{'' if told is None else ' that faces up'}")
    # Between a plate and an attachment, a scan that was levelled says which is which.
    best = np.argmax(scores * np.where(np.abs((z / directions).imag) > _LEVEL, 3, 1))
    others = scores * (np.abs((directions / directions[best]).real) < _PARALLEL)
    has_rival = others.max() > scores[best] / 4
    rival = 1j * directions[np.argmax(others)] if has_rival else 0

    # The line may be a chord between two plates that are out of line, so settle on one of them.
    origin, direction, holds = starts[best], directions[best], is_on[best]
    for _ in range(3):
        places = ((points - origin) / direction).real
        in_line = np.flatnonzero(holds)[np.argsort(places[holds])]
        breaks = np.flatnonzero(np.diff(places[in_line]) > thickness / 5) + 1
        run = max(np.split(in_line, breaks), key=len)
        if len(run) < 4:
            raise ValueError("it shows no flat plate")
        origin, direction = line_through(points[run])
        holds = np.abs(((points - origin) / direction).imag) < tolerance
    return _Plate(origin, direction, np.isin(np.arange(len(points)), run), rival)


def _other_face(
    level: Points, normals: Points, is_plate: NDArray[np.bool_], thickness: float
) -> float:
    """The height of a parallel face that lies about T behind the plate, or else 0."""
    is_parallel = np.abs(normals.imag) > _PARALLEL
    for side in (1, -1):
        face = level[is_parallel & (np.abs(side * level.imag / thickness - 1) < 0.2)]
        gaps = np.abs(face.real[:, None] - level[is_plate].real).min(axis=1)
        if len(behind := face[gaps < thickness / 40]) > is_plate.sum() / 5:
            return float(np.median(behind.imag))
    return 0.0


def _is_a_step(level: Points, is_plate: NDArray[np.bool_], back: float) -> bool:
    """A scan that ends on a long flat top looks just the same upside down."""
    heights = np.abs(level.imag)
    is_top = heights > 0.95 * np.quantile(heights, 0.99)
    reaches = np.abs(level.real - np.median(level.real[is_plate]))
    is_at_the_end = is_top[reaches >= np.quantile(reaches, 0.97)].mean() > 0.8
    return bool(not back and is_at_the_end and is_top.sum() > is_plate.sum() / 4)


def _relief(
    level: Points, is_plate: NDArray[np.bool_], back: float, thickness: float
) -> tuple[float, float]:
    """How far the surface stands above the plate, and below it, within T of the plate."""
    if not back:  # further off, a second plate may have bent away by more than a low cap
        level = level[KDTree(as_xy(level[is_plate])).query(as_xy(level))[0] < thickness]
    lowest, highest = np.quantile(level.imag, [0.01, 0.99])
    return highest - max(back, 0), min(back, 0) - lowest
